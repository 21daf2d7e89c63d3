// The part of a box that its ancestors leave in view. `cut` says that scrolling cannot show it all.
function clipped(box, element) {
  let { left, right, top, bottom } = box;
  let [cut, scrolls] = [false, false];
  for (let host = element; host; host = host.matches("[popover]") ? document.documentElement : host.parentElement) {
    const style = getComputedStyle(host);
    const whole = host === document.documentElement;
    const open = style.overflowX === "visible" || style.display === "contents";
    if (!whole && (open || host === document.body)) continue;
    const frame = whole ? new DOMRect(0, 0, innerWidth, innerHeight) : host.getBoundingClientRect();
    const margin = 0.15 * box.height; // a line's box is taller than its ink
    scrolls ||= /auto|scroll/.test(style.overflowY);
    cut ||= box.left < frame.left - 1 || box.right > frame.right + 1;
    cut ||= !scrolls && (box.top + margin < frame.top - 1 || box.bottom - margin > frame.bottom + 1);
    [left, right] = [Math.max(left, frame.left), Math.min(right, frame.right)];
    [top, bottom] = [Math.max(top, frame.top), Math.min(bottom, frame.bottom)];
  }
  return { left, right, top, bottom, cut };
}

function textFaults(root) {
  const [faults, seen] = [[], []];
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const node = walker.currentNode;
    const [element, text] = [node.parentElement, node.textContent.trim().slice(0, 30)];
    if (!text || element.closest("style, option, textarea, .mx-bare > label")) continue;
    if (!element.checkVisibility({ visibilityProperty: true })) continue;
    if (element.matches(".mx-phi.mx-long")) continue; // it ends in an ellipsis
    const range = document.createRange();
    range.selectNodeContents(node);
    const owner = element.closest("text");
    for (const box of range.getClientRects()) {
      if (box.width < 1) continue;
      const shown = clipped(box, element);
      if (shown.cut) faults.push(`cut: ${text}`);
      const spare = 0.2 * Math.min(box.height, 2 * parseFloat(getComputedStyle(element).fontSize));
      for (const other of seen) {
        const across = Math.min(shown.right, other.right) - Math.max(shown.left, other.left);
        const down = Math.min(shown.bottom, other.bottom) - Math.max(shown.top, other.top);
        const same = other.node === node || (owner && other.owner === owner);
        if (!same && across > 1.5 && down > 2 * spare) faults.push(`overprinted: ${text} | ${other.text}`);
      }
      seen.push({ ...shown, text, node, owner });
    }
    const asTyped = element.closest(".mx-phi, .mx-formula-remark, code");
    if (!asTyped && /\b[Euq]_[a-zA-Z]/.test(node.textContent)) faults.push(`raw subscript: ${text}`);
  }
  return faults;
}

function shareInView(element) {
  const box = element.getBoundingClientRect();
  const { left, right, top, bottom } = clipped(box, element.parentElement);
  return (Math.max(right - left, 0) * Math.max(bottom - top, 0)) / (box.width * box.height || 1);
}

// biome-ignore lint/correctness/noUnusedVariables: the tests call it in the page
function pageFaults() {
  const root = document.querySelector(".mx-root");
  const all = (selector) => [...root.querySelectorAll(selector)].filter((e) => e.checkVisibility());
  const faults = textFaults(root.querySelector(".mx-card[popover]") ?? root);
  if (shareInView(root.querySelector("[data-verdict]")) < 0.99) faults.push("hidden verdict");
  for (const box of [document.documentElement, root, ...all(".mx-stage, .mx-dock")]) {
    if (box.scrollWidth > box.clientWidth + 1) faults.push(`scrolls sideways: ${box.className}`);
  }
  const ruler = document.createElement("canvas").getContext("2d");
  for (const field of all(":not(.mx-value-phi) > input[type=text], .widget-dropdown select")) {
    const style = getComputedStyle(field);
    const text = field.selectedOptions?.[0]?.textContent ?? field.value;
    ruler.font = `${style.fontSize} ${style.fontFamily}`;
    const room = field.clientWidth - parseFloat(style.paddingLeft) - parseFloat(style.paddingRight);
    if (ruler.measureText(text).width > room + 1) faults.push(`cut: ${text}`);
  }
  for (const track of all(".noUi-target")) {
    if (track.offsetWidth < 50) faults.push(`short slider: ${track.closest(".widget-slider").className}`);
  }
  // A value's box covers no name, and the sliders of one row are level.
  const controls = all(".mx-controls:not([popover]) > .mx-control");
  const boxOf = (control, part) => control.querySelector(part).getBoundingClientRect();
  for (const control of controls) {
    const range = document.createRange();
    range.selectNodeContents(control.querySelector("label"));
    const [name, value] = [range.getBoundingClientRect(), boxOf(control, "input")];
    if (name.right > value.left + 1 && name.top < value.bottom) faults.push(`covered name: ${control.className}`);
    const row = controls.filter((other) => other.offsetTop === control.offsetTop);
    const isLevel = (part) => row.every((other) => Math.abs(boxOf(other, part).y - boxOf(control, part).y) < 2);
    if (!["input", ".noUi-target"].every(isLevel)) faults.push(`ragged: ${control.className}`);
  }
  const figures = all(".mx-stage .mx-figure");
  if (figures.length && !figures.some((figure) => shareInView(figure) > 0.7)) faults.push("no plot in view");
  for (const figure of all(".mx-figure:not([data-blank])")) {
    const area = figure.querySelector(".plotarea_background")?.getBoundingClientRect();
    if (!area || Math.min(area.width, area.height) < 35) faults.push(`tiny: ${figure.className}`);
  }
  return faults;
}
