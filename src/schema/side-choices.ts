// What a person can choose for a remote or a device. The command, the configuration and the API all offer these.

/** How a side is shown groups: each as it came, as Apple's cards, as 4.0 cards, or as categories on their members. */
export const GROUP_STYLES = ['keep', 'apple', 'vcard4', 'categories'] as const;
export type GroupStyle = (typeof GROUP_STYLES)[number];

/** Which way changes travel between a remote and its book. */
export const SYNC_MODES = ['two-way', 'pull', 'push'] as const;
export type SyncMode = (typeof SYNC_MODES)[number];
