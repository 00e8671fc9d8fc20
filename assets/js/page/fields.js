// Streamlit leaves a number that is out of range on show, and goes on with the one before it.
// Nothing may start while the page shows a value that would not be used.

const MESSAGE_MILLISECONDS = 7000;

/** Whether a field shows a number that is out of range. If so, it gets the focus and a message. */
export function refusesAField() {
  document.querySelector(".ds-refusal")?.remove();
  const field = /** @type {HTMLInputElement | null} */ (
    document.querySelector("[data-testid=stNumberInput] input:out-of-range")
  );
  if (!field) return false;
  const range = field.validity.rangeUnderflow ? `at least ${field.min}` : `at most ${field.max}`;
  const message = document.createElement("div");
  message.className = "ds-note ds-error ds-refusal";
  message.setAttribute("role", "alert");
  message.textContent = `${field.getAttribute("aria-label")} must be ${range}, not ${field.value}.`;
  document.body.append(message);
  setTimeout(() => message.remove(), MESSAGE_MILLISECONDS);
  field.focus();
  return true;
}

/** Run, Tune and Streamlit's other main buttons do nothing while a field is refused. */
export function guardMainButtons() {
  /** @param {MouseEvent} event */
  const guard = (event) => {
    const pressed = /** @type {Element} */ (event.target);
    const isMain = pressed.closest?.("[data-testid=stMain] [data-testid=stBaseButton-primary]");
    if (isMain && refusesAField()) event.stopPropagation();
  };
  addEventListener("click", guard, true);
}
