/** The daemon's settings where the file gives none. They stand apart so that having no file loads no schema. */
export const DAEMON_DEFAULTS = { schedule: '*/15 * * * *', logFormat: 'text', reverseProxy: false } as const;
