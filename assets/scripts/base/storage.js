// The browser's storage, as JSON. It can be blocked or full; what was to be kept then lasts as long as the page.

const PREFIX = "epifan-";

class Store {
  #open;

  /** @param {() => Storage} open Merely naming a blocked storage throws, so it is opened anew at each use. */
  constructor(open) {
    this.#open = open;
  }

  /** An embed is the same for every reader and leaves nothing behind, so to it all storage is blocked. */
  open() {
    if (globalThis.document?.documentElement.hasAttribute("data-embedded")) throw new Error("An embed has no storage.");
    return this.#open();
  }

  /**
   * @param {string} name
   * @returns {string | null}
   */
  readText(name) {
    try {
      return this.open().getItem(PREFIX + name);
    } catch {
      return null;
    }
  }

  /**
   * @param {string} name
   * @returns {any} Null if there is none.
   */
  read(name) {
    try {
      return JSON.parse(this.readText(name) ?? "null");
    } catch {
      return null;
    }
  }

  /**
   * Returns whether it was stored. Null deletes.
   * @param {string} name
   * @param {string | null} text
   */
  writeText(name, text) {
    try {
      // First, so that an outdated value does not stay when the new one does not fit.
      this.open().removeItem(PREFIX + name);
      if (text !== null) this.open().setItem(PREFIX + name, text);
      return true;
    } catch {
      return false;
    }
  }

  /**
   * @param {string} name
   * @param {unknown} value
   */
  write(name, value) {
    return this.writeText(name, value === null ? null : JSON.stringify(value));
  }

  names() {
    try {
      const own = Object.keys(this.open()).filter((name) => name.startsWith(PREFIX));
      return own.map((name) => name.slice(PREFIX.length));
    } catch {
      return [];
    }
  }
}

/** For the life of the tab. */
export const session = new Store(() => sessionStorage);

export const lasting = new Store(() => localStorage);
