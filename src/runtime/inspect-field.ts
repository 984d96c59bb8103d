// These functions run in the page, and so can use nothing from outside themselves.

/** How a person would give a field its value, or why nobody could. */
export type FieldPlan =
  | { action: 'none' | 'pick' | 'press space' | 'click' }
  | { action: 'type'; text: string }
  /** `mayPass` if the app could still change that, as by enabling the field or loading its options. */
  | { action: 'refuse'; reason: string; mayPass?: true };

/** Focuses the field, and says what would give it these values. Only a multiple select takes other than one. */
export function inspectField(field: Element, values: string[]): FieldPlan {
  const [value = ''] = values;
  const select = field instanceof HTMLSelectElement ? field : undefined;
  const input = field instanceof HTMLInputElement ? field : undefined;
  const control = input ?? (field instanceof HTMLTextAreaElement ? field : undefined);
  const isToggle = input
    ? /^(checkbox|radio)$/.test(input.type)
    : /^(checkbox|radio|switch)$/.test(field.role ?? '');
  if (!(field instanceof HTMLElement) || !(select || control || isToggle || field.isContentEditable))
    return { action: 'refuse', reason: `the <${field.localName}> is not a field, and is not editable` };
  if (input && /^(file|button|submit|reset|image)$/.test(input.type))
    return { action: 'refuse', reason: `an input of the type "${input.type}" takes no value` };
  if (values.length !== 1 && !select?.multiple)
    return { action: 'refuse', reason: 'only a multiple select takes a list of values' };
  if (field.matches(':disabled, [aria-disabled=true]'))
    return { action: 'refuse', reason: 'the field is disabled', mayPass: true };

  let focusable = field;
  while (focusable.parentElement?.isContentEditable && !control && !select)
    focusable = focusable.parentElement;
  const root = field.getRootNode() as Document | ShadowRoot;
  const focusedBefore = root.activeElement;
  // First, since some fields are read-only until they have the focus.
  focusable.focus();
  if (field.ariaReadOnly === 'true' || (control?.readOnly && !isToggle))
    return { action: 'refuse', reason: 'the field is read-only', mayPass: true };
  // The keys would go to whatever else has it.
  if ((input || !isToggle) && root.activeElement !== focusable && root.activeElement === focusedBefore)
    return { action: 'refuse', reason: 'the field cannot be focused, as behind a dialog', mayPass: true };

  if (select) {
    const options = [...select.options];
    const offered = options.filter((option) => !option.matches(':disabled')).map((option) => option.value);
    const current = [...select.selectedOptions].map((option) => option.value);
    const isEmptying = select.multiple && values.length === 1 && value === '';
    const missing = values.find((each) => !offered.includes(each) && !current.includes(each) && !isEmptying);
    if (missing !== undefined) {
      const problem = options.some((option) => option.value === missing) ? 'a disabled option' : 'no option';
      const choices = offered
        .slice(0, 10)
        .map((each) => `"${each}"`)
        .join(', ');
      return {
        action: 'refuse',
        reason: `the select has ${problem} "${missing}"; it offers: ${choices || 'none'}`,
        mayPass: true,
      };
    }
    return {
      action:
        current.length === values.length && values.every((each) => current.includes(each)) ? 'none' : 'pick',
    };
  }

  if (isToggle) {
    const isOwnValue = value !== '' && value === input?.value;
    const isRadio = (input?.type ?? field.role) === 'radio';
    const wanted = (isRadio && isOwnValue) || !['false', 'off', ''].includes(value);
    if (wanted && !isOwnValue && !['true', 'on'].includes(value))
      return {
        action: 'refuse',
        reason: `a checkbox or radio button takes "true" or "false", not "${value}"`,
      };
    const isMixed = input ? input.indeterminate : field.ariaChecked === 'mixed';
    if (!isMixed && wanted === (input ? input.checked : field.ariaChecked === 'true'))
      return { action: 'none' };
    if (isRadio && !wanted)
      return { action: 'refuse', reason: 'a radio button is unchecked only by checking another' };
    // A styled input often lies hidden behind its label, where a click would miss it.
    return { action: input ? 'press space' : 'click' };
  }

  if (input) {
    // Chrome empties or corrects a value that the type cannot have, and a copy shows that without the app seeing it.
    const copy = input.cloneNode() as HTMLInputElement;
    copy.value = value;
    const isPicked = /^(date|time|datetime-local|month|week|color|range)$/.test(input.type);
    if (!isPicked && /[\r\n]/.test(value))
      return { action: 'refuse', reason: 'the field has one line, and the value has a line break' };
    let fits = !(isPicked || input.type === 'number') || value === '' || copy.value !== '';
    if (input.type === 'color') fits = copy.value === value.toLowerCase();
    if (input.type === 'range') fits = value !== '' && Number(copy.value) === Number(value);
    if (!fits) {
      const examples: Record<string, string> = {
        number: '-1.5',
        date: '2030-12-31',
        time: '23:59',
        'datetime-local': '2030-12-31T23:59',
        month: '2030-12',
        week: '2030-W52',
        color: '#ff8800',
        range: copy.value,
      };
      return {
        action: 'refuse',
        reason: `a ${input.type} field cannot take "${value}"; it takes a value such as "${examples[input.type]}"`,
      };
    }
    if (isPicked) return { action: copy.value === input.value ? 'none' : 'pick' };
  }
  // biome-ignore lint/performance/useDomNodeTextContent: only this has the line breaks
  const current = control?.value ?? field.innerText;
  if (current === value) return { action: 'none' };
  // Going on from what is there keeps an editor's formatting. A number or email field has no caret to set.
  const kept = value.startsWith(current) && control?.selectionStart !== null ? current.length : 0;
  if (control && kept) control.setSelectionRange(kept, kept);
  else if (control) control.select();
  else getSelection()?.selectAllChildren(field);
  if (!control && kept) getSelection()?.collapseToEnd();
  return { action: 'type', text: value.slice(kept) };
}

/** Does what Chrome's picker does, which no input can reach. */
export function pickValues(field: Element, values: string[]): void {
  if (field instanceof HTMLSelectElement && field.multiple) {
    for (const option of field.options) option.selected = values.includes(option.value);
  } else {
    // React watches the element's own `value`, and ignores the event for a change that it has seen there.
    const { prototype } = field instanceof HTMLSelectElement ? HTMLSelectElement : HTMLInputElement;
    Reflect.set(prototype, 'value', values[0], field);
  }
  field.dispatchEvent(new Event('input', { bubbles: true, composed: true }));
  field.dispatchEvent(new Event('change', { bubbles: true }));
}

/** The field's `maxlength`, if that cut the text off. A row of boxes for a code passes the focus on instead. */
export function exceededLength(field: Element, length: number): number | undefined {
  if (!(field instanceof HTMLInputElement || field instanceof HTMLTextAreaElement)) return undefined;
  const { maxLength, type } = field;
  const isFocused = (field.getRootNode() as Document | ShadowRoot).activeElement === field;
  return isFocused && type !== 'number' && maxLength >= 0 && length > maxLength ? maxLength : undefined;
}
