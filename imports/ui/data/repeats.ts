// A double click, or Enter pressed twice, is one press. A button cannot ensure that alone: by the second click it may
// have become another button, or another row or a dialog may lie under the pointer. So the whole page is watched.

/** For taps and keys. With a mouse, the system's own setting for double clicks counts too. */
export const REPEAT_MS = 400;
const REPEAT_PIXELS = 4;

let last: { control: Element; at: number; x: number; y: number; hasActed: boolean } | undefined;

/** Says that the present click has started an action, which a repeat must not start again. */
export function noteAction(): void {
  if (last) last.hasActed = true;
}

/** A repeat on a control that starts no action, such as "next page", is meant, and is let through. */
function onClick(event: MouseEvent): void {
  // A script's click, such as the one that opens the file chooser, is no press.
  if (!event.isTrusted) return;
  // The browser reports a key on a button, and Enter in a form, as a click at a fixed place.
  const { timeStamp: at, clientX: x, clientY: y, detail: count } = event;
  const target = event.target as Element;
  const control = target.closest('label')?.control ?? target.closest('button, a') ?? target;
  const isNear = last && at - last.at < REPEAT_MS && Math.hypot(x - last.x, y - last.y) <= REPEAT_PIXELS;
  if (last && (count > 1 || isNear) && (last.hasActed || control !== last.control)) {
    event.preventDefault();
    event.stopPropagation();
  } else last = { control, at, x, y, hasActed: false };
}

function onKeyDown({ key, repeat, timeStamp }: KeyboardEvent): void {
  if (key !== 'Enter' && key !== ' ') last = undefined;
  else if (last && repeat) last.at = timeStamp;
}

export function dropRepeatedPresses(): void {
  addEventListener('click', onClick, true);
  addEventListener('keydown', onKeyDown, true);
  addEventListener('input', () => (last = undefined), true);
}
