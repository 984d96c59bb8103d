export const FRAME_NAME = 'faultline-overview';
export const FRAME_DONE = 'faultline:frame-done';

export function isInOverview(): boolean {
  return window.name === FRAME_NAME && window.frameElement !== null;
}

/** Tells the overview that this frame has reached its step, or why not. */
export function reportToOverview(error: string | undefined): void {
  if (isInOverview()) window.frameElement?.dispatchEvent(new CustomEvent(FRAME_DONE, { detail: error }));
}
