import * as v from 'valibot';
import { debugLog } from '../../base/debug-log.ts';
import { tryParseJson } from '../../base/json.ts';
import { LINK_NOTE, linkNotes } from '../find-link.ts';

const LinkNoteSchema = v.object({
  /** The link as it was opened. */
  home: v.pipe(
    v.string(),
    v.check((url) => url.startsWith(`${location.origin}/`)),
  ),
  /** Who loads the next page. A link does so to get to its scenario's first page. */
  loadedBy: v.picklist(['link', 'app', 'user']),
  /** The address that was asked for, where the browser tells. */
  destination: v.optional(v.string()),
  wasPlaying: v.boolean(),
  /** How many times in a row the app has reloaded the page under the scenario. */
  reloads: v.number(),
});

/** What a link's page leaves for the next page as it goes. */
export type LinkNote = v.InferOutput<typeof LinkNoteSchema>;

/** False if the page may not use storage. */
export function leaveLinkNote(note: LinkNote): boolean {
  try {
    linkNotes()[LINK_NOTE] = JSON.stringify(note);
    return true;
  } catch (error) {
    debugLog.add('leave a note for the next page', error);
    return false;
  }
}

/** A note is read only once. */
export function takeLinkNote(): LinkNote | undefined {
  try {
    const notes = linkNotes();
    const parsed = v.safeParse(LinkNoteSchema, tryParseJson(notes[LINK_NOTE]));
    delete notes[LINK_NOTE];
    return parsed.success ? parsed.output : undefined;
  } catch (error) {
    debugLog.add('read the note of the last page', error);
    return undefined;
  }
}
