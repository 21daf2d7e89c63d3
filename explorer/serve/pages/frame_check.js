/** @file Asks for the page again, with a key that says whether this load was a reload. arrival.js removes it. */

const [load] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
location.replace(`${location.search ? `${location.search}&` : "?"}admitted=${load?.type}`);
