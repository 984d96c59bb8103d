export const RECORDER_WORLD = 'Faultline recorder';
export const RECORDER_BINDING = 'faultlineRecord';
export const RECORDER_STOP = 'faultlineStop';
