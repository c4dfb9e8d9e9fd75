/** The settings of a remote that name a file. */
const FILE_SETTINGS = ['caFile', 'clientCertFile', 'clientKeyFile'] as const;

type RemoteFiles = Partial<Record<(typeof FILE_SETTINGS)[number], string>>;

/** Those of them that are set, each made absolute. */
export function absoluteFiles(settings: RemoteFiles, absolute: (path: string) => string): RemoteFiles {
  const files: RemoteFiles = {};
  for (const key of FILE_SETTINGS) if (settings[key]) files[key] = absolute(settings[key]);
  return files;
}
