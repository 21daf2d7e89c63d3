/**
 * @file Imports modules that came as text in a widget's state, from assets.py.
 *
 * A notebook's server has no address for our files. So each module gets a blob URL, which replaces
 * its path in the imports of the others. Modules are known by their file names, which must differ.
 */

const IMPORT = / from "[./\w]*\/(\w+\.js)";/g;

/**
 * @param {string} entry The file name of the module to return.
 * @param {Record<string, string>} sources It, and all that it imports, by file name.
 */
function importModule(entry, sources) {
  // Widgets share a module if its source is the same, so each is compiled once for the page.
  window.majdaModules ??= new Map();
  const bySource = window.majdaModules;
  const byName = new Map();

  /** @type {(name: string) => string} */
  function urlOf(name) {
    if (byName.has(name)) return byName.get(name);
    const linked = sources[name].replace(IMPORT, (_, imported) => ` from "${urlOf(imported)}";`);
    const source = `${linked}\n//# sourceURL=majda-explorer/${name}`;
    const url = bySource.get(source) ?? URL.createObjectURL(new Blob([source], { type: "application/javascript" }));
    bySource.set(source, url);
    byName.set(name, url);
    import(url); // now, or the browser would fetch one level of imports after another
    return url;
  }

  return import(urlOf(entry));
}

/**
 * Returns the widget for anywidget. That allows 2 s for `initialize`, so only the views wait for the import.
 * @type {(entry: string, sources: Record<string, string>) => import("@anywidget/types").AnyWidget}
 */
export function loadWidget(entry, sources) {
  const module = importModule(entry, sources);
  return () => {
    /** @type {Promise<import("./widget.js").RenderView>} */
    let renderView;
    return {
      initialize({ model }) {
        renderView = module.then(({ default: start }) => start(model));
      },
      render: async ({ model, el }) => (await renderView)(model, el),
    };
  };
}
