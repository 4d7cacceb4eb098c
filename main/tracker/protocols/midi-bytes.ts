const SYSEX_START = 0xf0;
const SYSEX_END = 0xf7;
const FIRST_REAL_TIME = 0xf8;
const MAX_SYSEX_BYTES = 64;

/** Returns a function that cuts a raw MIDI stream into whole messages, following running status. */
export function midiSplitter(): (chunk: Uint8Array) => number[][] {
  let message: number[] = [];
  return (chunk) => {
    const whole: number[][] = [];
    for (const byte of chunk) {
      // Clock bytes and the like may stand anywhere, even inside another message.
      if (byte >= FIRST_REAL_TIME) continue;
      if (byte >= 0x80 && byte !== SYSEX_END) message = [byte];
      else if (message.length > 0 && message.length < MAX_SYSEX_BYTES) message.push(byte);
      const [status] = message;
      const length = status >= 0xc0 && status < 0xe0 ? 2 : 3;
      if (byte === SYSEX_END) {
        if (status === SYSEX_START) whole.push(message);
        message = [];
      } else if (status < SYSEX_START && message.length === length) {
        whole.push(message);
        message = [status];
      }
    }
    return whole;
  };
}
