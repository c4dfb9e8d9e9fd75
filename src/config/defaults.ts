/** The settings where the file gives none. They stand apart so that having no file loads no schema. */
export const DAEMON_DEFAULTS = { schedule: '*/15 * * * *', logFormat: 'text', reverseProxy: false } as const;
export const BACKUP_DEFAULTS = { automatic: true, days: 7, weeks: 4, months: 12 } as const;
