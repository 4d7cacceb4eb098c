import { useId } from "react";

export interface ChoiceProps<Value extends string | number> {
  readonly label: string;
  readonly options: readonly (readonly [value: Value, text: string])[];
  readonly value: Value;
  readonly disabled?: boolean;
  readonly onChange: (value: NoInfer<Value>) => void;
}

/** A few choices side by side, one click each. They are radio buttons underneath. */
export function Segmented<Value extends string | number>({
  label,
  options,
  value,
  disabled,
  onChange,
}: ChoiceProps<Value>) {
  const name = useId();
  return (
    <div role="radiogroup" aria-label={label} className="segmented">
      {options.map(([option, text]) => (
        <label key={option}>
          <input
            type="radio"
            name={name}
            checked={option === value}
            disabled={disabled}
            onChange={() => onChange(option)}
          />
          <span>{text}</span>
        </label>
      ))}
    </div>
  );
}
