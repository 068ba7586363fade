/**
 * Gives a listener that calls `act`, but never in the middle of a click. Pressing the mouse ends the typing in a field,
 * and if the page then changed, what was pressed would be gone or elsewhere by the time of the release.
 */
export function afterClicks(act: () => void): () => void {
  let [isPressed, isDue] = [false, false];
  const release = (): void => {
    isPressed = false;
    if (isDue) setTimeout(act);
    isDue = false;
  };
  // A list of choices and the context menu keep the release to themselves.
  const press = ({ target, button }: MouseEvent): void => {
    isPressed = button === 0 && !(target instanceof HTMLSelectElement);
  };
  addEventListener('mousedown', press, true);
  for (const type of ['mouseup', 'pointerup', 'pointercancel', 'keydown']) addEventListener(type, release, true);
  return () => {
    if (isPressed) isDue = true;
    else act();
  };
}
