import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { json, jsonParseLinter } from '@codemirror/lang-json';
import { bracketMatching, HighlightStyle, indentOnInput, syntaxHighlighting } from '@codemirror/language';
import { linter } from '@codemirror/lint';
import { EditorState } from '@codemirror/state';
import { EditorView, keymap, lineNumbers } from '@codemirror/view';
import { tags } from '@lezer/highlight';

const COLOURS = HighlightStyle.define([
  { tag: tags.propertyName, color: 'var(--key)' },
  { tag: tags.string, color: 'var(--string)' },
  { tag: [tags.number, tags.bool, tags.null], color: 'var(--literal)' },
]);

const THEME = EditorView.theme({
  '&': { maxHeight: '220px' },
  '.cm-scroller': { font: '11px / 1.5 var(--mono)' },
  '.cm-content': { minHeight: '56px', caretColor: 'var(--text)' },
  '.cm-gutters, .cm-tooltip': {
    background: 'var(--raised)',
    color: 'var(--muted)',
    borderColor: 'var(--line)',
  },
});

export function mountEditor(
  parent: HTMLElement,
  label: string,
  doc: string,
  onChange: (text: string) => void,
): EditorView {
  const checkJson = jsonParseLinter();
  return new EditorView({
    parent,
    doc,
    extensions: [
      // A multipart body depends on its CRLFs, which the editor would otherwise turn into LFs.
      doc.includes('\r\n') ? EditorState.lineSeparator.of('\r\n') : [],
      [
        history(),
        lineNumbers(),
        bracketMatching(),
        indentOnInput(),
        json(),
        syntaxHighlighting(COLOURS),
        THEME,
      ],
      keymap.of([...defaultKeymap, ...historyKeymap]),
      linter((view) => (/^\s*[[{]/.test(view.state.sliceDoc(0, 100)) ? checkJson(view) : []), { delay: 200 }),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ 'aria-label': label }),
      EditorView.updateListener.of(({ docChanged, state }) => docChanged && onChange(state.sliceDoc())),
    ],
  });
}
