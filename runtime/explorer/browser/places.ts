// Where the reader is, kept in the address's fragment: identifiers may hold what a path cannot, such as "..".
import { useEffect, useState } from 'preact/hooks';

export type Parameters = Readonly<Record<string, string | undefined>>;
export type Place = { readonly page: string } & Parameters;

export function toQuery(parameters: object): string {
  const given = Object.entries(parameters).filter((entry): entry is [string, string] => Boolean(entry[1]));
  return given.length === 0 ? '' : `?${new URLSearchParams(given)}`;
}

export function addressOf<Given extends { readonly page: string }>({ page, ...parameters }: Given): string {
  return `#/${page}${toQuery(parameters)}`;
}

function currentPlace(): Place {
  const [, page, query] = /^#?\/?([^?]*)\??(.*)$/s.exec(location.hash) ?? [];
  const given = [...new URLSearchParams(query)].filter(([, value]) => value !== '');
  return { ...Object.fromEntries(given), page: page || 'authority' };
}

export function go(place: Place): void {
  location.hash = addressOf(place);
}

export function usePlace(): Place {
  const [place, setPlace] = useState(currentPlace);
  useEffect(() => {
    const update = (): void => setPlace(currentPlace());
    addEventListener('hashchange', update);
    update();
    return () => removeEventListener('hashchange', update);
  }, []);
  return place;
}
