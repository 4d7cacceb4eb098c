import { type Beam, beamWeights } from "../../../ambisonics/beams.ts";
import { checkShape, type Shape } from "../../../ambisonics/shaping.ts";
import type { Store } from "../store.ts";

interface Shaping {
  readonly shape: Shape;
  readonly beam: Beam | null;
}

/** Throws, and changes nothing, if the recording's order cannot take it. */
export function setShaping(
  store: Store,
  { shape = store.state.shape, beam = store.state.beam }: Partial<Shaping>,
): void {
  const order = store.state.recording?.order ?? 1;
  checkShape(order, shape);
  if (beam) beamWeights(order, beam);
  store.patch({ shape, beam });
}

/** The shape and the beam, less what an order cannot take. What fits already is returned as it is. */
export function fittedTo(order: number, { shape, beam }: Shaping): Shaping {
  const hasTooManyWeights = typeof beam?.pattern === "object" && beam.pattern.length > order + 1;
  const fits = !beam || (!hasTooManyWeights && (beam.order ?? 1) <= order);
  return {
    shape: order === 1 || shape.dominanceDb === 0 ? shape : { ...shape, dominanceDb: 0 },
    beam: fits
      ? beam
      : {
          ...beam,
          pattern: hasTooManyWeights ? "max-re" : beam.pattern,
          order: beam.order && Math.min(beam.order, order),
        },
  };
}

/** Carries the shaping over to a recording that has just begun. */
export function adaptShaping(store: Store, order: number): void {
  const fitted = fittedTo(order, store.state);
  if (fitted.shape !== store.state.shape)
    store.notify("info", "Dominance exists at first order alone, and was turned off.");
  store.patch(fitted);
}
