export function riffChunk(id: string, content: Buffer | string): Buffer {
  const bytes = Buffer.from(content);
  const size = Buffer.alloc(4);
  size.writeUInt32LE(bytes.length);
  return Buffer.concat([Buffer.from(id), size, bytes, Buffer.alloc(bytes.length % 2)]);
}

/** A plain float WAV, written without the code under test. `before` and `after` are chunks around the samples. */
export function wavBytes(
  planes: readonly ArrayLike<number>[],
  rate = 48_000,
  before: Buffer[] = [],
  after: Buffer[] = [],
): Buffer {
  const channels = planes.length;
  const format = Buffer.alloc(16);
  format.writeUInt16LE(3, 0);
  format.writeUInt16LE(channels, 2);
  format.writeUInt32LE(rate, 4);
  format.writeUInt32LE(rate * 4 * channels, 8);
  format.writeUInt16LE(4 * channels, 12);
  format.writeUInt16LE(32, 14);
  const samples = new Float32Array(channels * planes[0].length);
  planes.forEach((plane, channel) => {
    for (let i = 0; i < plane.length; i++) samples[i * channels + channel] = plane[i];
  });
  const chunks = [riffChunk("fmt ", format), ...before, riffChunk("data", Buffer.from(samples.buffer)), ...after];
  return riffChunk("RIFF", Buffer.concat([Buffer.from("WAVE"), ...chunks]));
}
