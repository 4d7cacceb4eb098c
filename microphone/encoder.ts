import { channelsOfOrder } from "../ambisonics/harmonics.ts";
import { Convolver } from "../dsp/convolution/convolver.ts";
import { partitionUniformly } from "../dsp/convolution/filter-matrix.ts";
import { MatrixMixer } from "../dsp/filters/matrix-mixer.ts";
import type { Planes } from "../dsp/planes.ts";
import { complete } from "../dsp/wasm/sliced.ts";
import { Workspace, type WorkspacePlanes } from "../dsp/wasm/workspace.ts";
import type { EncoderDesign } from "./encoder-design.ts";

/** Up to where 80 dB under its energy is left. The high orders' filters have died away long before their end. */
function usefulTaps(filter: Float32Array): number {
  const spare = 1e-8 * filter.reduce((sum, tap) => sum + tap * tap, 0);
  let taps = filter.length;
  for (let left = filter[taps - 1] ** 2; taps > 1 && left <= spare; left += filter[taps - 1] ** 2) taps--;
  return taps;
}

/**
 * A filter on each of many channels, with the results summed over groups of `outputs` channels. The convolver has two
 * outputs, so each pair of them gets one.
 */
class FilterBank {
  private constructor(
    private readonly workspace: Workspace,
    private readonly blockSize: number,
    private readonly pairs: readonly { convolver: Convolver; inputs: readonly number[]; output: WorkspacePlanes }[],
    readonly output: WorkspacePlanes,
  ) {}

  static create(
    workspace: Workspace,
    filters: readonly Float32Array[],
    outputs: number,
    blockSize: number,
  ): FilterBank {
    const output = workspace.allocatePlanes(outputs + (outputs % 2), blockSize);
    const none = new Float32Array(filters[0].length);
    const pairs = [];
    for (let first = 0; first < outputs; first += 2) {
      const lefts = [...filters.keys()].filter((index) => index % outputs === first);
      // An odd last channel has no partner, and is given itself with no filter.
      const partner = Number(first + 1 < outputs);
      const inputs = lefts.flatMap((index) => [index, index + partner]);
      const taps = Math.max(...inputs.map((index) => usefulTaps(filters[index])));
      const matrix = lefts.map((index) =>
        [filters[index], partner ? filters[index + 1] : none].map((filter) => filter.subarray(0, taps)),
      );
      const convolver = complete(
        Convolver.load(workspace, partitionUniformly({ filters: matrix }, blockSize, workspace), 0, 2),
      );
      pairs.push({
        convolver,
        inputs,
        output: { ...output, address: output.address + first * output.stride, channels: 2 },
      });
    }
    return new FilterBank(workspace, blockSize, pairs, output);
  }

  process(input: WorkspacePlanes): void {
    for (let pair = 0; pair < this.pairs.length; pair++) {
      const { convolver, inputs, output } = this.pairs[pair];
      for (let i = 0; i < inputs.length; i++) {
        this.workspace.copy(
          input.address + inputs[i] * input.stride,
          convolver.input.address + i * convolver.input.stride,
          this.blockSize,
        );
      }
      convolver.process(output);
    }
  }
}

/** Turns blocks of capsule signals into ACN/SN3D, `design.delay` frames later. */
export class Encoder {
  private constructor(
    private readonly workspace: Workspace,
    private readonly capsules: WorkspacePlanes,
    private readonly capsuleEq: FilterBank | null,
    private readonly mixer: MatrixMixer,
    private readonly harmonics: WorkspacePlanes,
    private readonly radialFilters: FilterBank,
  ) {}

  static async create({ order, capsuleFilters, matrix, filters }: EncoderDesign, blockSize: number): Promise<Encoder> {
    const workspace = await Workspace.create();
    return new Encoder(
      workspace,
      workspace.allocatePlanes(matrix[0].length, blockSize),
      capsuleFilters && FilterBank.create(workspace, capsuleFilters, capsuleFilters.length, blockSize),
      new MatrixMixer(workspace, matrix, blockSize),
      workspace.allocatePlanes(matrix.length, blockSize),
      FilterBank.create(workspace, filters, channelsOfOrder(order), blockSize),
    );
  }

  process(capsules: Planes, field: Planes): void {
    const { workspace } = this;
    for (let channel = 0; channel < capsules.length; channel++)
      workspace.write(this.capsules, channel, capsules[channel]);
    workspace.kernels.sanitise(this.capsules.address, capsules.length * capsules[0].length);
    this.capsuleEq?.process(this.capsules);
    this.mixer.process(this.capsuleEq?.output ?? this.capsules, this.harmonics);
    this.radialFilters.process(this.harmonics);
    for (let channel = 0; channel < field.length; channel++)
      workspace.read(this.radialFilters.output, channel, field[channel]);
  }
}
