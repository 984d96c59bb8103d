export const RECORDER_WORLD = 'Faultline recorder';
export const RECORDER_BINDING = 'faultlineRecord';
export const RECORDER_CONTROLS = 'faultlineRecorder';

export interface RecorderControls {
  stop(): void;
  /** For when the page has made a request that no other explains. */
  onRequest(): void;
}
