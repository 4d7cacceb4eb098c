import { UserError } from "../core/user-error.ts";

const LOST_AFTER_SECONDS = 1.5;

/** PortAudio gives no sign of a lost device: it just stops taking or giving blocks. */
export class StallWatch {
  private blocks = 0;
  private inputFrames = 0;
  private stalledChecks = 0;

  /** Time is counted in checks, `checkSeconds` apart, since a computer may sleep. */
  constructor(
    private readonly device: string,
    private readonly checkSeconds: number,
  ) {}

  /** Takes the running counts of the output and any input. Returns an error once, when one of them counts as lost. */
  check(blocks: number, inputFrames: number | undefined): UserError | null {
    const outputRuns = blocks !== this.blocks;
    const hasStalled = blocks > 0 && (!outputRuns || inputFrames === this.inputFrames);
    this.blocks = blocks;
    this.inputFrames = inputFrames ?? 0;
    this.stalledChecks = hasStalled ? this.stalledChecks + 1 : 0;
    if (this.stalledChecks !== Math.round(LOST_AFTER_SECONDS / this.checkSeconds)) return null;
    const subject = outputRuns ? "Sound input" : `Sound device "${this.device}"`;
    return new UserError(subject, "it was lost", "Reconnect it, or choose another device");
  }
}
