import type { HttpRequest } from '../../rules/http.ts';
import type { PageLink } from '../observe/probe/wire.ts';

/** Each is looked for at the start of a word, in a link's address and in what it says. */
const SIGNS_OUT = wordTest(
  `(log|sign) ?(out|off)|end session|disconnect|abmelden|ausloggen|d[ée]connexion|d[ée]connecter|cerrar sesi|salir
  |sair\\b|esci\\b|uitloggen|afmelden|wyloguj|logga ut|log ud|çıkış|выйти|выход`,
  '退出|登出|注销|ログアウト|サインアウト|로그아웃|ออกจากระบบ',
);
const DELETES = wordTest(
  `del\\b|delete(?!d)|remove(?!d)|destroy|erase|purge|wipe|trash|drop\\b|löschen|entfernen|supprimer|elimina|borrar
  |excluir|apagar|cancella|verwijder|usuń|radera|ta bort|удалить`,
  '🗑|❌|[×✕✖]|删除|刪除|削除|삭제|ลบ',
);
const CHANGES =
  wordTest(`unsubscribe|unfollow|revoke|deactivate|disable\\b|cancel\\b|reset\\b|clear\\b|restart|reboot|shut ?down
  |approve\\b|reject\\b|mark (as|all)|add to (cart|basket|bag)|(cart|basket) add|add\\?|(up|down)vote`);
/** As a class or a label, these say nothing. */
const TOGGLES = wordTest('(toggle|empty|archive)\\b');
const FILE =
  /\.(pdf|zip|t?gz|tar|dmg|exe|msi|apk|csv|xlsx?|docx?|pptx?|json|xml|rss|atom|txt|ics|png|jpe?g|gif|svg|webp|mp[34]|webm)$|\/(download|export)(\/|$)/i;

/** Why a crawl must not follow it, if it must not. */
export function reasonToSkip({ url, words, acts }: PageLink, site: string): string | undefined {
  const { origin, pathname, search, hash } = new URL(url);
  if (origin !== site) return 'leaves the site';
  const address = decoded(pathname + search + hash);
  if (SIGNS_OUT(`${address} ${words}`)) return 'signs out';
  if (DELETES(`${address} ${words}`)) return 'deletes';
  if (acts || CHANGES(`${address} ${words}`) || TOGGLES(address)) return 'does more than open a page';
  return FILE.test(pathname) ? 'is a file' : undefined;
}

/** Why a crawled page must not make this call as it loads: its link did not tell what it does. */
export function reasonToStop({ method, url }: HttpRequest): string | undefined {
  const last = decoded(new URL(url).pathname.replace(/.*\/(?=.)/, ''));
  if (SIGNS_OUT(last)) return 'signs out';
  return method === 'DELETE' || (method !== 'GET' && DELETES(last)) ? 'deletes' : undefined;
}

/** `unspaced` are of scripts that have no spaces between words. */
function wordTest(spaced: string, unspaced?: string): (text: string) => boolean {
  const pattern = new RegExp(
    `(?<!\\p{L})(${spaced.replace(/\n */g, '')})${unspaced ? `|${unspaced}` : ''}`,
    'iu',
  );
  return (text) => pattern.test(text.replace(/(?<=\p{Ll})(?=\p{Lu})|[-_+/\s]+/gu, ' '));
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    // A stray percent sign.
    return text;
  }
}
