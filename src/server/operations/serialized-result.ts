import type { ExecutionResult } from 'graphql';

/**
 * A result whose JSON is known already, and which Yoga then sends as it is. To a plugin it is an ordinary one: `data` is
 * parsed when it is first read, and a result that has been read, changed or copied is serialised anew.
 */
export class SerializedResult implements ExecutionResult {
  declare data: ExecutionResult['data'];
  readonly #json: string;
  #opened: ExecutionResult | undefined;

  // Its own property, so that a copy has it. All share these two functions, as V8 keeps an accessor's closure for long.
  static readonly #DATA: PropertyDescriptor & ThisType<SerializedResult> = {
    enumerable: true,
    configurable: true,
    get() {
      this.#opened ??= JSON.parse(this.#json) as ExecutionResult;
      return this.#opened.data;
    },
    set(data) {
      this.#opened = { data };
    },
  };

  constructor(json: string) {
    this.#json = json;
    Object.defineProperty(this, 'data', SerializedResult.#DATA);
  }

  static isIntact(result: ExecutionResult): result is SerializedResult {
    return #json in result && !result.#opened && Object.keys(result).length === 1 && 'data' in result;
  }

  /** Yoga calls this in place of `JSON.stringify`, with no `this`. */
  stringify(result: ExecutionResult): string {
    return SerializedResult.isIntact(result) ? result.#json : JSON.stringify(result);
  }
}
