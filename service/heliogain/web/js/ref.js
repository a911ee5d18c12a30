/** A place within an object that a form edits. `name` is what the API calls it in an error. */
export class Ref {
  constructor(read, write, name = "") {
    Object.assign(this, { read, write, name });
  }

  /** The root of `object`. `changed` is called after each edit. */
  static to(object, changed = () => {}) {
    return new Ref(
      () => object,
      (_, options) => changed(options),
    );
  }

  get value() {
    return this.read();
  }

  /** `undefined` removes it. `options` reach the root's `changed`. */
  set(value, options) {
    this.write(value, options);
  }

  at(key, name = this.name ? `${this.name}.${key}` : String(key)) {
    const write = (value, options) => {
      const holder = isHolder(this.value) ? this.value : {};
      if (value === undefined) delete holder[key];
      else holder[key] = value;
      this.set(holder, options);
    };
    return new Ref(() => (isHolder(this.value) ? this.value[key] : undefined), write, name);
  }
}

const isHolder = (value) => typeof value === "object" && value !== null;
export const isObject = (value) => isHolder(value) && !Array.isArray(value);
