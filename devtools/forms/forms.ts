import './forms.css';

export { CallForm } from './CallForm.tsx';
export { ConditionsForm } from './ConditionsForm.tsx';
export { closeForm, composeForm, cutAfterForm, dropKindForm } from './connection-forms.tsx';
export { ExportForm } from './ExportForm.tsx';
export { heldForm } from './HeldForm.tsx';
export { mockForm } from './mock-form.tsx';
export { resendForm } from './ResendForm.tsx';
export { RuleForm } from './RuleForm.tsx';
export { saveScenarioForm } from './SaveScenarioForm.tsx';
