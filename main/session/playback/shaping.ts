import { Matrix } from "ml-matrix";
import { type Beam, beamAsField } from "../../../ambisonics/beams.ts";
import { isPlain, type Shape, shapeMatrix } from "../../../ambisonics/shaping.ts";
import type { Sound } from "../sound.ts";
import type { Store } from "../store.ts";

/** Shapes the field that is heard, and narrows it to a beam. */
export class Shaping {
  constructor(
    private readonly store: Store,
    private readonly sound: Sound,
  ) {}

  /** Throws, and changes nothing, if the recording's order cannot take it. */
  set(shape: Shape, beam: Beam | null): void {
    const order = this.store.state.recording?.order ?? 1;
    const shaped = shapeMatrix(order, shape);
    const heard = beam ? new Matrix(beamAsField(order, beam)).mmul(new Matrix(shaped)).to2DArray() : shaped;
    this.sound.control({ type: "shape", shape: shaped, heard });
    this.store.patch({ shape, beam });
  }

  /** Carries the shape over to a recording that has just been opened, and drops what its order cannot take. */
  adapt(order: number): void {
    const { shape, beam } = this.store.state;
    const dominanceDb = order === 1 ? shape.dominanceDb : 0;
    if (dominanceDb !== shape.dominanceDb)
      this.store.notify("info", "Dominance exists at first order alone, and was turned off.");
    const pattern = typeof beam?.pattern === "object" && beam.pattern.length > order + 1 ? "max-re" : beam?.pattern;
    const fitting = beam && pattern ? { ...beam, pattern, order: beam.order && Math.min(beam.order, order) } : null;
    this.sound.forget("shape");
    if (isPlain(shape) && !fitting) return;
    this.set({ ...shape, dominanceDb }, fitting);
  }
}
