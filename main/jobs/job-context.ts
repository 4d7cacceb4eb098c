export interface JobContext<Progress> {
  readonly signal: AbortSignal;
  report(progress: Progress): void;
}
