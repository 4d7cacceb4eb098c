import type { LucideIcon } from "lucide-react";
import type { ButtonHTMLAttributes } from "react";

type Native = ButtonHTMLAttributes<HTMLButtonElement>;

interface ButtonProps extends Native {
  readonly icon?: LucideIcon;
  readonly kind?: "primary" | "quiet";
}

export function Button({ icon: Icon, kind, className = "", children, ...native }: ButtonProps) {
  return (
    <button type="button" className={`button ${kind ?? ""} ${className}`} {...native}>
      {Icon && <Icon size={15} aria-hidden="true" />}
      {children}
    </button>
  );
}

interface IconButtonProps extends ButtonProps {
  readonly icon: LucideIcon;
  readonly label: string;
  /** Its key, shown in the tooltip. */
  readonly hint?: string;
}

export function IconButton({ label, hint, kind = "quiet", className = "", ...rest }: IconButtonProps) {
  return (
    <Button
      kind={kind}
      className={`icon ${className}`}
      aria-label={label}
      title={hint ? `${label} (${hint})` : label}
      {...rest}
    />
  );
}
