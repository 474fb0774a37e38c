import { PintailError } from '../../shared/errors.ts';
import type { Atlas, Field } from '../api.ts';

/** Names in other languages, and in full, by the name in the atlas. */
const OTHER_NAMES: Readonly<Record<string, string>> = {
  'A Coruña': 'Corunna',
  Bizkaia: 'Vizcaya/Biscay',
  Gipuzkoa: 'Guipúzcoa',
  Girona: 'Gerona',
  'Illes Balears': 'Baleares/Balearic',
  Lleida: 'Lérida',
  Navarra: 'Navarre/Nafarroa',
  Ourense: 'Orense',
  'Santa Cruz de Tenerife': 'Sta. Cruz de Tenerife/Tenerife',
  Sevilla: 'Seville',
  'Bosnia and Herz.': 'Bosnia and Herzegovina',
  'Central African Rep.': 'Central African Republic',
  "Côte d'Ivoire": 'Ivory Coast',
  Czechia: 'Czech Republic',
  'Dem. Rep. Congo': 'Democratic Republic of the Congo',
  'Dominican Rep.': 'Dominican Republic',
  'Eq. Guinea': 'Equatorial Guinea',
  'Falkland Is.': 'Falkland',
  Macedonia: 'North Macedonia',
  Myanmar: 'Burma',
  'S. Sudan': 'South Sudan',
  'Solomon Is.': 'Solomon',
  Turkey: 'Türkiye',
  'United Kingdom': 'UK',
  'United States of America': 'United States/USA/US',
  'W. Sahara': 'Western Sahara',
};

const FILLERS = new Set(['a', 'la', 'las', 'de', 'the', 'of', 'illes', 'islas', 'islands']);

const NAMES_SHOWN = 5;

/** Finds each row's region in the atlas. A row with none gets null, and the warning names it. */
export function placeRows(
  { regions }: Atlas,
  names: Field<string>,
  selector: Field<string> | undefined,
): { region: Field<string>; warning: string | undefined } {
  const ids = new Map<string, string>();
  for (const { id, properties } of regions.features) {
    for (const key of keysOf(`${id}/${properties.name}/${OTHER_NAMES[properties.name] ?? ''}`))
      ids.set(key, String(id));
  }
  const unplaced = new Set<string>();
  const filled = new Set<string>();
  const values = names.values.map((name, row) => {
    const id = keysOf(name ?? '').flatMap((key) => ids.get(key) ?? [])[0];
    if (id === undefined) {
      unplaced.add(name ?? '(null)');
      return null;
    }
    const place = JSON.stringify([id, selector?.values[row]]);
    if (filled.has(place)) {
      const when = selector ? ` where ${selector.name} is ${selector.values[row]}` : '';
      throw new PintailError(`"${name}" has more than one row${when}. A map needs a table grouped by ${names.name}.`);
    }
    filled.add(place);
    return id;
  });
  const more = unplaced.size > NAMES_SHOWN ? ` and ${unplaced.size - NAMES_SHOWN} more` : '';
  const warning = `Not on this map: ${[...unplaced].slice(0, NAMES_SHOWN).join(', ')}${more}.`;
  return { region: { ...names, values }, warning: unplaced.size > 0 ? warning : undefined };
}

/** One for each language in `Araba/Álava`. Words are sorted, since lists also write `Cruz de Tenerife, Santa`. */
function keysOf(name: string): string[] {
  return name.split('/').flatMap((part) => {
    const bare = part.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
    const words = bare.split(/[^\p{L}\p{N}]+/u).filter((word) => word && !FILLERS.has(word));
    return (
      words
        .sort()
        .join(' ')
        .replace(/^0+(?=\d)/, '') || []
    );
  });
}
