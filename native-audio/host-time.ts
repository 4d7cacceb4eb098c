// `performance.now` starts at zero in every process. The high-resolution timer behind it is the system's own.
const ORIGIN_SECONDS = Number(process.hrtime.bigint()) / 1e9 - performance.now() / 1000;

/** Seconds on the monotonic clock that all processes and threads of this computer share. */
export const hostSeconds = (): number => ORIGIN_SECONDS + performance.now() / 1000;
