import { seededRandom } from "../../../core/numbers.ts";

export const DEMO_RATE = 48_000;
const BEAT_FRAMES = 24_000;
const BEATS = 32;
export const DEMO_FRAMES = BEATS * BEAT_FRAMES;

const hertzOf = (midiNote: number): number => 440 * 2 ** ((midiNote - 69) / 12);

/** A minor, F, C and G, eight beats each, as MIDI notes from the root up. */
const CHORDS = [
  [57, 64, 69, 72],
  [53, 60, 65, 69],
  [48, 60, 64, 67],
  [55, 62, 67, 71],
];
const chordAt = (beat: number): number[] => CHORDS[Math.floor(beat / 8)];

/** Plays one note every `spacing` beats. Tails wrap round to the start, so that the scene loops without a seam. */
function perform(spacing: number, note: (beat: number, count: number) => Float32Array): Float32Array {
  const track = new Float32Array(DEMO_FRAMES);
  for (let count = 0; count * spacing < BEATS; count++) {
    const samples = note(count * spacing, count);
    const start = Math.round(count * spacing * BEAT_FRAMES);
    for (let i = 0; i < samples.length; i++) {
      const edges = Math.min(1, i / 24, (samples.length - i) / 2400);
      track[(start + i) % DEMO_FRAMES] += samples[i] * edges;
    }
  }
  return track;
}

/** Decaying sines: for each, its ratio to `hertz`, its level, and its seconds to fall to 1/e. */
function struck(
  hertz: number,
  seconds: number,
  partials: readonly (readonly [number, number, number])[],
): Float32Array {
  const samples = new Float32Array(seconds * DEMO_RATE);
  for (const [ratio, level, decay] of partials) {
    const angle = (2 * Math.PI * hertz * ratio) / DEMO_RATE;
    const radius = Math.exp(-1 / (decay * DEMO_RATE));
    const feedback = 2 * radius * Math.cos(angle);
    let previous = 0;
    let value = level * Math.sin(angle);
    for (let i = 1; i < samples.length && i < 12 * decay * DEMO_RATE; i++) {
      samples[i] += value;
      const next = feedback * value - radius * radius * previous;
      previous = value;
      value = next;
    }
  }
  return samples;
}

/** A plucked string, rich enough in treble to be placed by ear. */
export function strings(): Float32Array {
  const pattern = [0, 1, 2, 3, 2, 1, 3, 1];
  const partials = Array.from(
    { length: 16 },
    (_, i) => [i + 1, (0.06 * Math.sin(0.55 * (i + 1))) / (i + 1), 0.5 / (1 + 0.4 * i)] as const,
  );
  return perform(0.5, (beat, count) => struck(hertzOf(chordAt(beat)[pattern[count % 8]]), 1.5, partials));
}

export function shaker(): Float32Array {
  const random = seededRandom(1);
  return perform(0.5, (_, count) => {
    const level = count % 2 === 1 ? 0.09 : 0.04;
    let last = 0;
    return Float32Array.from({ length: 7200 }, (_sample, i) => {
      const noise = random() - 0.5;
      const bright = noise - 0.7 * last;
      last = noise;
      return level * bright * Math.min(1, i / 300) * Math.exp(-i / 1400);
    });
  });
}

export function marimba(): Float32Array {
  const partials = [
    [1, 0.08, 0.35],
    [4, 0.04, 0.09],
    [9.9, 0.025, 0.03],
    [21, 0.012, 0.012],
  ] as const;
  return perform(1, (beat, count) => struck(hertzOf(chordAt(beat)[count % 4 === 3 ? 1 : 0] - 12), 1.5, partials));
}

export function bell(): Float32Array {
  const partials = [
    [1, 0.03, 0.7],
    [2.76, 0.016, 0.4],
    [5.4, 0.012, 0.2],
    [8.93, 0.008, 0.1],
  ] as const;
  return perform(1, (beat, count) => struck(hertzOf(chordAt(beat)[[3, 2, 1, 2][count % 4]] + 12), 2.5, partials));
}
