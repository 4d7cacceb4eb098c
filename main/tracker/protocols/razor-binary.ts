import type { Quaternion } from "../../../ambisonics/rotation/pose.ts";
import type { SerialConversation } from "../links/serial-link.ts";
import { razorOrientation } from "./razor-text.ts";

const FRAME_BYTES = 12;
const MARKER = "#SYNCH";

/** The marker, the two bytes that were asked for, and CR LF. */
const ANSWER_BYTES = MARKER.length + 4;

/** A loss of exactly four or eight bytes leaves numbers that look right, so the board is asked again every two seconds. */
const FRAMES_BETWEEN_CHECKS = 100;

/** Read a byte out of step, a float is nearly always huge or vanishingly small. */
const isAngle = (value: number): boolean => value === 0 || Math.abs(value) > 1e-8;

/** The Razor's binary mode: three floats with nothing round them, so only the answer to `#s` tells where a frame starts. */
export class BinaryFrames implements SerialConversation {
  private pending: Buffer = Buffer.alloc(0);
  private inStep = false;
  private frames = 0;

  constructor(private readonly send: (bytes: string) => void) {}

  prompt(): void {
    this.inStep = false;
    this.send("#ob#o1#oe0#s00");
  }

  receive(chunk: Buffer): Quaternion[] {
    const bytes = Buffer.concat([this.pending, chunk]);
    const poses: Quaternion[] = [];
    let at = 0;
    for (;;) {
      const marker = bytes.indexOf(MARKER, at, "latin1");
      if (marker >= 0 && (!this.inStep || marker < at + FRAME_BYTES)) {
        at = marker;
        if (marker + ANSWER_BYTES > bytes.length) break;
        at += ANSWER_BYTES;
        this.inStep = true;
      } else if (this.inStep && at + FRAME_BYTES <= bytes.length) {
        const pose = this.readFrame(bytes, at);
        if (pose) poses.push(pose);
        at += FRAME_BYTES;
      } else {
        if (!this.inStep) at = Math.max(at, bytes.length - MARKER.length);
        break;
      }
    }
    this.pending = bytes.subarray(at);
    return poses;
  }

  private readFrame(bytes: Buffer, at: number): Quaternion | null {
    const angles = [0, 4, 8].map((offset) => bytes.readFloatLE(at + offset));
    const pose = angles.every(isAngle) ? razorOrientation(angles[0], angles[1], angles[2]) : null;
    this.inStep = pose !== null;
    if (!pose || ++this.frames % FRAMES_BETWEEN_CHECKS === 0) this.send("#s00");
    return pose;
  }
}
