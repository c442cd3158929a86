import { type ChangeEvent, type ComponentProps, useLayoutEffect, useRef, useState } from 'react';
import { usePending } from '../form/use-pending';

interface TypeAheadProps extends Omit<ComponentProps<'input'>, 'onChange'> {
  readonly value: string;
  readonly onText: (text: string) => void;
  /** Gives the whole of what was begun; the rest is shown selected, so that typing on replaces it. */
  readonly complete?: (typed: string) => string | undefined;
}

export function TypeAhead({ complete, onText, ...rest }: TypeAheadProps) {
  const input = useRef<HTMLInputElement>(null);
  const [completed, setCompleted] = useState<{ from: number; to: number }>();
  useLayoutEffect(() => {
    if (completed) input.current?.setSelectionRange(completed.from, completed.to);
  }, [completed]);
  const change = ({ target: { value, selectionEnd }, nativeEvent }: ChangeEvent<HTMLInputElement>) => {
    const typedAtEnd = (nativeEvent as InputEvent).inputType === 'insertText' && selectionEnd === value.length;
    const whole = typedAtEnd ? complete?.(value) : undefined;
    onText(whole ?? value);
    if (whole) setCompleted({ from: value.length, to: whole.length });
  };
  return <input ref={input} autoComplete="off" spellCheck={false} onChange={change} {...rest} />;
}

interface CellInputProps extends Omit<TypeAheadProps, 'onText'> {
  readonly onCommit: (text: string) => unknown;
}

/** Leaving the cell commits what was typed; Escape drops it. */
export function CellInput({ value, onCommit, ...rest }: CellInputProps) {
  const [shown, change] = usePending(value, onCommit);
  const [draft, setDraft] = useState<string>();
  const commit = () => {
    const text = draft?.trim();
    if (text && text !== shown) void change(text);
    setDraft(undefined);
  };
  return (
    <TypeAhead
      value={draft ?? shown}
      title={shown}
      onText={setDraft}
      onBlur={commit}
      onKeyDown={({ key }) => key === 'Escape' && setDraft(undefined)}
      {...rest}
    />
  );
}
