import type { ComponentChildren, JSX } from 'preact';
import { useEffect } from 'preact/hooks';

interface HeaderProps {
  readonly title: string;
  /** Beside the title. */
  readonly badge?: ComponentChildren;
  readonly subtitle?: ComponentChildren;
  readonly actions?: ComponentChildren;
}

/** The page's heading, which also names the browser's tab. */
export function PageHeader({ title, badge, subtitle, actions }: HeaderProps): JSX.Element {
  useEffect(() => {
    document.title = `${title} · Pintail`;
  }, [title]);
  return (
    <header class="page-header">
      <div>
        <div class="row">
          <h1>{title}</h1>
          {badge}
        </div>
        {subtitle && <p class="muted">{subtitle}</p>}
      </div>
      {actions && <div class="row">{actions}</div>}
    </header>
  );
}

interface CardProps {
  readonly title?: string;
  readonly actions?: ComponentChildren;
  readonly caption?: ComponentChildren;
  readonly children: ComponentChildren;
}

export function Card({ title, actions, caption, children }: CardProps): JSX.Element {
  return (
    <section class="card" aria-label={title}>
      {(title || actions) && (
        <header>
          {title && <h2>{title}</h2>}
          {actions && <div class="controls">{actions}</div>}
        </header>
      )}
      {children}
      {caption && <p class="caption">{caption}</p>}
    </section>
  );
}

export interface Tab {
  readonly label: string;
  readonly href: string;
  readonly current: boolean;
  readonly count?: number;
}

export function Tabs({ label, tabs }: { label: string; tabs: readonly Tab[] }): JSX.Element {
  return (
    <nav class="tabs" aria-label={label}>
      {tabs.map((tab) => (
        <a key={tab.label} href={tab.href} aria-current={tab.current ? 'page' : undefined}>
          {tab.label}
          {tab.count !== undefined && <span class="count">{tab.count}</span>}
        </a>
      ))}
    </nav>
  );
}

export interface Stat {
  readonly label: string;
  readonly value: string;
  readonly detail?: string;
}

/** A row of headline figures. */
export function Stats({ stats }: { stats: readonly Stat[] }): JSX.Element {
  return (
    <dl class="stats">
      {stats.map(({ label, value, detail }) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{value}</dd>
          {detail && <dd class="detail">{detail}</dd>}
        </div>
      ))}
    </dl>
  );
}

/** The head of a table in which each row has a name and then figures. */
export function FiguresHead({ name, figures }: { name: string; figures: readonly string[] }): JSX.Element {
  return (
    <thead>
      <tr>
        <th>{name}</th>
        {figures.map((figure) => (
          <th key={figure} class="number">
            {figure}
          </th>
        ))}
      </tr>
    </thead>
  );
}
