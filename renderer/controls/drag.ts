import type { PointerEvent as ReactPointerEvent } from "react";

/** Follows the main button from a pointer-down event until it is let go, wherever the pointer goes meanwhile. */
export function startDrag(down: ReactPointerEvent<Element>, onMove: (event: PointerEvent) => void): void {
  if (down.button !== 0) return;
  down.stopPropagation();
  const ended = new AbortController();
  const options = { signal: ended.signal };
  down.currentTarget.setPointerCapture(down.pointerId);
  addEventListener("pointermove", onMove, options);
  addEventListener("pointerup", () => ended.abort(), options);
  addEventListener("pointercancel", () => ended.abort(), options);
}

/** Which way an arrow key points, as [right, up]; null for any other key. */
export function arrowOf(key: string): readonly [right: number, up: number] | null {
  const arrows: Record<string, readonly [number, number]> = {
    ArrowLeft: [-1, 0],
    ArrowRight: [1, 0],
    ArrowUp: [0, 1],
    ArrowDown: [0, -1],
  };
  return arrows[key] ?? null;
}
