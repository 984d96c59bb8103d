import browser from 'webextension-polyfill';
import { logFailure } from '../../../base/debug-log.ts';
import { listCounts } from '../../../base/words.ts';
import { TARGET_GONE } from '../../../network/protocol.ts';

export interface BadgeFacts {
  held: number;
  /** Among the `held`. */
  heldMessages: number;
  recording: boolean;
  armed: boolean;
  asleep: boolean;
}

/** One tab's toolbar badge. Each change makes Chrome lay out its toolbar, so none is made for nothing. */
export class Badge {
  #shown: string | undefined;

  constructor(private readonly tabId: number) {}

  /** Chrome clears the badge at each navigation. */
  assumeCleared(): void {
    this.#shown = undefined;
  }

  async show(facts: BadgeFacts): Promise<void> {
    const { tabId } = this;
    const { text, color, title } = badgeFor(facts);
    if (title === this.#shown) return;
    this.#shown = title;
    await Promise.all([
      browser.action.setBadgeText({ tabId, text }),
      browser.action.setBadgeBackgroundColor({ tabId, color }),
      browser.action.setTitle({ tabId, title }),
    ]).catch(logFailure('set the badge', TARGET_GONE));
  }
}

function badgeFor({ held, heldMessages, recording, armed, asleep }: BadgeFacts): {
  text: string;
  color: string;
  title: string;
} {
  if (held > 0) {
    return {
      text: held > 999 ? '999+' : String(held),
      color: '#f9ab00',
      title: `Faultline: ${listCounts({ request: held - heldMessages, message: heldMessages })} held`,
    };
  }
  if (recording) return { text: 'REC', color: '#c5221f', title: 'Faultline: recording this tab' };
  if (armed && asleep) return { text: 'zz', color: '#5f6368', title: 'Faultline: armed for another site' };
  return {
    text: armed ? 'ON' : '',
    color: '#c5221f',
    title: armed ? 'Faultline: armed in this tab' : 'Faultline',
  };
}
