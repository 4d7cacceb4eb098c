/** Runs tasks one after another, whether or not the earlier ones fail. */
export class TaskQueue {
  private tail: Promise<unknown> = Promise.resolve();

  add<Result>(task: () => Promise<Result>): Promise<Result> {
    const result = this.tail.then(task, task);
    this.tail = result;
    return result;
  }
}
