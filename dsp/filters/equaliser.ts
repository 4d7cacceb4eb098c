import type { Workspace, WorkspacePlanes } from "../wasm/workspace.ts";
import { type Cascade, MAX_SECTIONS } from "./biquad.ts";

/** One section in the kernel's layout: five coefficients, a gap, and eight values of state. */
const SECTION_DOUBLES = 14;
const STATE_OFFSET = 6;

interface Bank {
  readonly address: number;
  count: number;
  gain: number;
}

/** Runs a biquad cascade on both ears. A change runs the old and the new side by side and fades between them. */
export class Equaliser {
  private current: Bank;
  private spare: Bank;
  private readonly incomingOutput: WorkspacePlanes;
  private waiting: Cascade | null = null;
  private fading = false;
  private fadedFrames = 0;

  constructor(
    private readonly workspace: Workspace,
    cascade: Cascade,
    private readonly blockSize: number,
    private readonly fadeFrames: number,
  ) {
    const createBank = (): Bank => ({
      address: workspace.allocate(2 * SECTION_DOUBLES * MAX_SECTIONS),
      count: 0,
      gain: 1,
    });
    this.current = createBank();
    this.spare = createBank();
    this.incomingOutput = workspace.allocatePlanes(2, blockSize);
    this.load(this.current, checked(cascade));
  }

  /** During a fade, the newest request waits for its end. */
  setCascade(cascade: Cascade): void {
    this.waiting = checked(cascade);
  }

  /** In place of `process`, once the past is all silence: changes over with no fade, and comes to rest. */
  settle(): void {
    if (this.fading) this.finishFade();
    if (this.waiting) this.load(this.current, this.waiting);
    this.waiting = null;
    for (let section = 0; section < this.current.count; section++) this.clearState(this.current, section);
  }

  /** Filters in place. */
  process(ears: WorkspacePlanes): void {
    if (this.waiting && !this.fading) this.beginFade(this.waiting);
    if (this.fading) this.continueFade(ears);
    else this.run(this.current, ears);
  }

  private run({ address, count, gain }: Bank, ears: WorkspacePlanes): void {
    if (count === 0 && gain === 1) return;
    this.workspace.kernels.filterStereo(ears.address, ears.address + ears.stride, this.blockSize, address, count, gain);
  }

  private beginFade(cascade: Cascade): void {
    this.load(this.spare, cascade);
    this.waiting = null;
    this.fading = true;
    // The new cascade starts from rest. It runs unheard for one fade's length, while its onset rings out.
    this.fadedFrames = -this.fadeFrames;
  }

  private continueFade(ears: WorkspacePlanes): void {
    const { workspace, incomingOutput, blockSize, fadeFrames } = this;
    for (let ear = 0; ear < 2; ear++) {
      workspace.copy(ears.address + ear * ears.stride, incomingOutput.address + ear * incomingOutput.stride, blockSize);
    }
    this.run(this.current, ears);
    this.run(this.spare, incomingOutput);
    for (let ear = 0; ear < 2 && this.fadedFrames >= 0; ear++) {
      const output = ears.address + ear * ears.stride;
      const source = incomingOutput.address + ear * incomingOutput.stride;
      workspace.kernels.crossfade(output, source, blockSize, this.fadedFrames / fadeFrames, 1 / fadeFrames);
    }
    this.fadedFrames = this.fadedFrames < 0 ? Math.min(0, this.fadedFrames + blockSize) : this.fadedFrames + blockSize;
    if (this.fadedFrames >= fadeFrames) this.finishFade();
  }

  private finishFade(): void {
    const finished = this.current;
    this.current = this.spare;
    this.spare = finished;
    this.fading = false;
  }

  private load(bank: Bank, { gain, sections }: Cascade): void {
    const { doubles } = this.workspace;
    sections.forEach(({ b0, b1, b2, a1, a2 }, index) => {
      doubles.set([b0, b1, b2, a1, a2], (bank.address >> 3) + index * SECTION_DOUBLES);
      this.clearState(bank, index);
    });
    bank.count = sections.length;
    bank.gain = gain;
  }

  private clearState({ address }: Bank, section: number): void {
    const start = (address >> 3) + section * SECTION_DOUBLES;
    this.workspace.doubles.fill(0, start + STATE_OFFSET, start + SECTION_DOUBLES);
  }
}

function checked(cascade: Cascade): Cascade {
  const { length } = cascade.sections;
  if (length > MAX_SECTIONS) throw new RangeError(`A cascade holds at most ${MAX_SECTIONS} sections, not ${length}`);
  return cascade;
}
