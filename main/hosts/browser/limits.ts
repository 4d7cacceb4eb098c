/** The largest command is a list of paths. The window sends a longer one in several. */
export const MAX_MESSAGE_BYTES = 2 ** 20;

/** The largest dropped file that is copied, where it could not be found on the disk. */
export const MAX_UPLOAD_BYTES = 512 * 2 ** 20;
