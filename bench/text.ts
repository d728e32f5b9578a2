/** Each is in about one todo of twelve, so a search for it fills a page for every user. */
export const NOUNS = `invoice report garden kitchen dentist passport budget contract meeting groceries
  insurance laptop bicycle birthday holiday tickets landlord plumber library parcel presentation roadmap release
  database backup printer window recipe concert school homework mortgage receipt newsletter website interview
  workshop furniture battery camera prescription subscription estimate proposal survey schedule garage balcony
  luggage payroll`.split(/\s+/);

export const RARE_WORD = 'zeppelin';
export const CJK_WORD = '会議';

const VERBS = 'Buy Call Check Book Fix Review Send Plan Renew Clean Order Prepare Cancel Update Pay Find'.split(' ');
const LINKS = 'for the,before the,after the,and the,with a new,about the old,instead of the,near the'.split(',');
const ENDINGS = 'today,by Friday,next week,with Zoë,at the café,in München,for José,if it rains,again,at 9:30'.split(
  ',',
);
const CJK = ['会議の資料を準備する', '牛乳と卵を買う', '预约牙医', '提交季度报告', '회의록 정리하기'];

/** Titles and descriptions to combine, the same in every run. One description has the rare word. */
export function phrases(count: number): { titles: string[]; descriptions: string[] } {
  let state = 1;
  const below = (limit: number): number => {
    state = (state * 48_271) % 2_147_483_647;
    return state % limit;
  };
  const any = (words: string[]): string | undefined => words[below(words.length)];
  const sentence = (): string => `${any(VERBS)} the ${any(NOUNS)} ${any(LINKS)} ${any(NOUNS)} ${any(ENDINGS)}`;
  const title = (): string => (below(30) === 0 ? `${any(CJK)} ${below(100)}` : sentence());
  const description = (): string =>
    `${Array.from({ length: 1 + below(3) }, sentence).join('. ')}. Ref ${below(2 ** 30).toString(36)}.`;
  return {
    titles: Array.from({ length: count }, title),
    descriptions: [`Ask about the ${RARE_WORD} ride.`, ...Array.from({ length: count - 1 }, description)],
  };
}
