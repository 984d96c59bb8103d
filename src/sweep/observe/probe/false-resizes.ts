/** A picture of more than the window makes Chrome announce a resize, on which many a menu closes. */
export function swallowFalseResizes(): void {
  for (const target of [window, visualViewport ?? []].flat()) {
    const sizeNow = (): string => `${innerWidth} ${innerHeight} ${visualViewport?.scale}`;
    let size = sizeNow();
    const swallowIfFalse = (event: Event): void => {
      if (event.isTrusted && event.target === target && size === sizeNow()) event.stopImmediatePropagation();
      size = sizeNow();
    };
    target.addEventListener('resize', swallowIfFalse, { capture: true });
  }
}
