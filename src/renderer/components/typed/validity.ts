/** For fields outside a form: takes the operator to the first that is wrong, as submitting a form would. */
export function areFieldsValid(): boolean {
  const wrong = document.querySelector<HTMLInputElement>('main input:invalid');
  wrong?.closest('details')?.setAttribute('open', '');
  return wrong?.reportValidity() ?? true;
}
