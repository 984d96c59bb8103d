import type { BrowserDriver } from '../runtime/browser-driver.ts';

const CERTIFICATE_ERROR = /\bERR_CERT_[A-Z_]+/;
const ADVICE = 'To accept it, pass --insecure (in Node, "insecure: true")';
const LISTED_ORIGINS = 5;

/** Adds the remedy to a message that tells of a certificate error, or else the warnings that may explain it. */
export function withCertificateAdvice(message: string, warnings: string[] = []): string {
  if (message.includes(ADVICE)) return message;
  const additions = CERTIFICATE_ERROR.test(message)
    ? [`Chrome does not trust the certificate. ${ADVICE}`]
    : warnings;
  return additions.length > 0 ? `${message.replace(/\.$/, '')}. ${additions.join(' ')}` : message;
}

/** Node prints an uncaught error by its stack, which has a copy of the message. */
export function addCertificateAdvice(error: Error, warnings?: string[]): void {
  const message = withCertificateAdvice(error.message, warnings);
  if (message === error.message) return;
  error.stack = error.stack?.replace(error.message, () => message);
  error.message = message;
}

/**
 * A page that loads can still call an API whose certificate Chrome refuses, and then it only looks broken. There are
 * none if the run's `failure` tells of a certificate itself.
 */
export function certificateWarnings({ host }: BrowserDriver, failure = ''): string[] {
  if (CERTIFICATE_ERROR.test(failure)) return [];
  const warnings = [...host.engine.log.all()].flatMap(({ request, error }) => {
    const [code] = error?.match(CERTIFICATE_ERROR) ?? [];
    return code
      ? `Chrome does not trust the certificate of ${URL.parse(request.url)?.origin} (${code}). ${ADVICE}.`
      : [];
  });
  return [...new Set(warnings)].slice(0, LISTED_ORIGINS);
}
