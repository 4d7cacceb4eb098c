import { UserError } from "../../../core/user-error.ts";
import type { AudioStream } from "./probe.ts";
import { type FfmpegRun, inputWords, startFfmpeg } from "./process.ts";

/** A lossy decoder needs some sound before its output is right. */
const RUN_UP_SECONDS = 0.5;

/** One run of FFmpeg, which gives interleaved floats from some frame on. */
export class Decoding {
  /** FFmpeg's last complaint, known once the stream has ended. */
  complaint = "";
  private rest: Buffer = Buffer.alloc(0);
  private readonly chunks: AsyncIterator<Buffer>;

  private constructor(
    private readonly stream: AudioStream,
    private readonly run: FfmpegRun,
    /** The frame that `take` gives next. */
    public frame: number,
  ) {
    this.chunks = run.child.stdout[Symbol.asyncIterator]();
  }

  /** Starts at `frame` or somewhat before it. */
  static async near(stream: AudioStream, frame: number): Promise<Decoding> {
    const { path, container, index, sampleRate } = stream;
    // A whole second is a whole frame at any rate.
    const second = Math.max(0, Math.floor(frame / sampleRate - RUN_UP_SECONDS));
    const seeking = second > 0 ? ["-seek_timestamp", "1", "-ss", String(second)] : [];
    const words = [
      "-nostdin",
      ...seeking,
      ...inputWords(path, container),
      "-map",
      `0:${index}`,
      "-f",
      "f32le",
      "pipe:1",
    ];
    return new Decoding(stream, await startFfmpeg("ffmpeg", words, path), second * sampleRate);
  }

  /** Moves on by `frames`, copying them to `target` if there is one. Returns how many there were. */
  async take(frames: number, target?: Uint8Array): Promise<number> {
    const frameBytes = 4 * this.stream.channels;
    let done = 0;
    while (done < frames * frameBytes && (this.rest.length > 0 || (await this.refill()))) {
      const count = Math.min(this.rest.length, frames * frameBytes - done);
      target?.set(this.rest.subarray(0, count), done);
      this.rest = this.rest.subarray(count);
      done += count;
    }
    const taken = Math.floor(done / frameBytes);
    this.frame += taken;
    return taken;
  }

  async stop(): Promise<void> {
    this.run.child.kill("SIGKILL");
    this.run.child.stdout.destroy();
    await this.run.ended;
  }

  private async refill(): Promise<boolean> {
    const { value, done } = await this.chunks.next();
    if (!done) {
      this.rest = value;
      return true;
    }
    const { failed, complaint } = await this.run.ended;
    if (failed)
      throw new UserError(this.stream.path, `FFmpeg could not decode it (${complaint})`, "Copy or export it again");
    this.complaint = complaint;
    return false;
  }
}
