// What the type check needs to know beyond the standard DOM. The browser never loads this file.

interface Window {
  /** Set by arrival.js, on a page made from our template. */
  majdaRecovery?: import("../../serve/share/voila/templates/majda/recovery.js").Recovery;
  /** Set by loader.js: the URL of each module, by its source. */
  majdaModules?: Map<string, string>;
  /** Voilà's own names. */
  jupyterapp?: { widgetManager?: import("./jupyter.js").Internal };
  voila_heartbeat(note?: string): void;
  voila_process(): void;
}

// Our selectors find HTML elements, unless a cast says otherwise.
interface ParentNode {
  querySelector<E extends Element = HTMLElement>(selectors: string): E | null;
  querySelectorAll<E extends Element = HTMLElement>(selectors: string): NodeListOf<E>;
}
interface Element {
  closest<E extends Element = HTMLElement>(selectors: string): E | null;
}
