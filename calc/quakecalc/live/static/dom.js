// Helpers that build the page. All text goes in as text nodes, so nothing that a user typed is ever read as markup.

export const byId = (id) => document.getElementById(id);

/** Returns a new element. `properties.data` becomes its data- attributes; the children are as for `fill`. */
export function make(tag, properties, ...children) {
  const element = document.createElement(tag);
  const {data, ...plainProperties} = properties;
  Object.assign(element, plainProperties);
  Object.assign(element.dataset, data);
  return fill(element, ...children);
}

/**
 * Replaces an element's children, and returns the element.
 * Arrays are flattened and false values left out, so `condition && child` adds a child only if the condition holds.
 */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(Boolean));
  return element;
}

/** Shows the element with these children, or hides it if there are none. */
export function fillOrHide(element, ...children) {
  fill(element, ...children);
  element.hidden = !element.hasChildNodes();
}

/** Marks the button with this value, in a row of buttons, as the pressed one. */
export function markPressed(row, value) {
  for (const button of row.querySelectorAll("button")) {
    button.ariaPressed = button.value === value;
  }
}

/** Returns a number as text, to so many significant figures. A large number keeps all its whole digits. */
export function numberText(value, figures = 4) {
  if (value === 0) return "0";
  const isLarge = Math.abs(value) >= 10 ** (figures - 1);
  const text = isLarge ? value.toFixed(0) : value.toPrecision(figures);
  return text.replace("-", "−");
}

// A single letter, an underscore and a short subscript, as in T_1. In p_delta the underscore is part of a key.
const SUBSCRIPT = /(?<=(?:^|[\s(])\p{L})_(?!\p{L}{4})([\p{L}\d,]*[\p{L}\d])/u;

/** Returns the text as a list of children, with real subscripts in place of those written as T_1. */
export function subscripted(text) {
  const parts = text.split(SUBSCRIPT); // every second part is a subscript
  return parts.map((part, index) => (index % 2 ? make("sub", {}, part) : part));
}
