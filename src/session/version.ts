/** Apart from the schemas, so that storing a session does not bring them along. */
export const SESSION_VERSION = 1;
