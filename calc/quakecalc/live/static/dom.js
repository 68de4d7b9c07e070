// Everything on the page is made here from text nodes, so no text of a user's is ever read as markup.

export const byId = (id) => document.getElementById(id);

export function make(tag, properties, ...children) {
  const element = document.createElement(tag);
  const {data, ...plain} = properties;
  Object.assign(element, plain);
  Object.assign(element.dataset, data);
  return fill(element, ...children);
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child));
  return element;
}

/** Shows the element with these children, or hides it if there are none. */
export function present(element, ...children) {
  element.hidden = !fill(element, ...children).hasChildNodes();
}

/** Marks one of a row of buttons. */
export function press(row, value) {
  for (const button of row.querySelectorAll("button")) button.ariaPressed = button.value === value;
}

export function number(value, figures = 4) {
  const size = Math.abs(value);
  const text = size >= 10 ** (figures - 1) ? value.toFixed(0) : size === 0 ? "0" : value.toPrecision(figures);
  return text.replace("-", "−");
}

/** The results write subscripts as T_1; a word after the line is part of a key, as in p_delta. */
export function subscripted(text) {
  return text.split(/(?<=(?:^|[\s(])\p{L})_(?!\p{L}{4})([\p{L}\d,]*[\p{L}\d])/u).map((part, i) => (i % 2 ? make("sub", {}, part) : part));
}
