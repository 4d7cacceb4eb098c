/** `gerzon` inverts each order's own response; `least-squares` is Faller and Kolundžija's; `measured` is Farina's. */
export const COMPENSATIONS = ["gerzon", "least-squares", "none", "measured"] as const;
export type CompensationName = (typeof COMPENSATIONS)[number];

export const DEFAULT_NOISE_GAIN_DB = 20;
export const NOISE_GAIN_RANGE = { min: 3, max: 60 };
