import type { ElementReading } from './driver.ts';

/** Runs in the page, so it uses nothing from outside itself. */
export function readElements(reading: ElementReading, ...elements: Element[]): unknown {
  const [first] = elements;
  if (reading === 'count') return elements.length;
  if (reading === 'visible')
    return elements.some((element) => element.checkVisibility({ visibilityProperty: true }));
  if (!first) return undefined;
  if (reading === 'text') return first.textContent?.replace(/\s+/g, ' ').trim();
  return typeof reading === 'string' ? Reflect.get(first, reading) : first.getAttribute(reading.attribute);
}
