import { useEffect, useRef } from 'preact/hooks';
import type { Person } from '../../server/api/types.js';
import { ForgetDialog } from '../activity/forget.js';
import { useCall, useTitle } from '../core/calls.js';
import { dayText, holdsOn } from '../core/days.js';
import { usePage } from '../core/page.js';
import { isStoredPhoto } from '../core/words.js';
import { ExportDialog } from '../files/export.js';
import { Avatar } from '../parts/avatar.js';
import { Button, LinkButton } from '../parts/button.js';
import { Icon } from '../parts/icon.js';
import { Awaited, Empty, Notice } from '../parts/states.js';
import { Section } from '../parts/view.js';
import { DeleteDialog, GroupDialog, MoveDialog } from '../people/selection.js';
import { Card } from './card.js';
import { MergedContacts, RestoreDialog } from './restore.js';
import { Timeline } from './timeline.js';

function BackToList() {
  return (
    <div class="back">
      <LinkButton kind="quiet" icon="back" href={usePage().hrefTo({ path: [] })}>
        People
      </LinkButton>
    </div>
  );
}

function Shelves({ person }: { person: Person }) {
  const { hrefTo, route } = usePage();
  const groups = useCall('overview', { at: route.at, who: person.id }).value?.groups ?? [];
  const tags = [
    ...person.books.filter((book) => book !== '/').map((book) => ({ name: book, book, group: undefined })),
    ...groups.map(({ name }) => ({ name, book: undefined, group: name })),
  ];
  return (
    <p class="row">
      {tags.map(({ name, ...filter }) => (
        <a class="tag" href={hrefTo({ path: [], q: undefined, ...filter })}>
          <Icon name={filter.book ? 'book' : 'group'} />
          <bdi class="one-line">{name}</bdi>
        </a>
      ))}
    </p>
  );
}

function Heading({ person }: { person: Person }) {
  const { day, hrefTo, canWrite } = usePage();
  const facts = person.facts.filter((fact) => holdsOn(fact, day));
  const first = (wanted: string) => facts.find(({ field }) => field === wanted)?.value;
  const name = first('name') ?? person.name;
  const post = [first('title'), first('org')].filter((part) => part && part !== name);
  const heading = useRef<HTMLHeadingElement>(null);
  useTitle(name);
  useEffect(() => {
    // On a phone the list has gone from sight, and after a form its button has, each taking the focus along.
    const { activeElement } = document;
    if (!(activeElement instanceof HTMLElement && activeElement.offsetParent)) heading.current?.focus();
  }, []);
  return (
    <header class="person-head">
      <Avatar contact={{ ...person, name }} photo={facts.find(isStoredPhoto)?.value} isLarge />
      <div class="grow">
        <h1 ref={heading} tabIndex={-1}>
          <bdi>{name}</bdi>
        </h1>
        {post.length > 0 && <p class="soft">{post.map((part, index) => [index > 0 && ' · ', <bdi>{part}</bdi>])}</p>}
        <Shelves person={person} />
      </div>
      {canWrite && !person.deletedOn && (
        <LinkButton icon="edit" href={hrefTo({ path: ['people', person.handle, 'edit'] })}>
          Edit
        </LinkButton>
      )}
    </header>
  );
}

/** Says so if what is shown is not today's card, and offers to make it that. */
function Standing({ person }: { person: Person }) {
  const { day, today, showDialog, canWrite } = usePage();
  const { deletedOn, firstSeenOn } = person;
  const isThen = day < (deletedOn ?? today);
  const restore = canWrite && (
    <Button onClick={() => showDialog(<RestoreDialog contact={person} at={isThen ? day : undefined} />)}>
      {isThen ? 'Restore to this day…' : 'Bring back…'}
    </Button>
  );
  if (!deletedOn && day === today) return null;
  return (
    <Notice tone="warning" icon={deletedOn ? 'trash' : 'activity'} action={(isThen || deletedOn) && restore}>
      {deletedOn && `Deleted on ${dayText(deletedOn)}. `}
      {isThen && `This is the card of ${dayText(day)}. `}
      {isThen && firstSeenOn && day < firstSeenOn && `tempodex first saw it on ${dayText(firstSeenOn)}.`}
      {!deletedOn && day > today && `This is the card as planned for ${dayText(day)}.`}
    </Notice>
  );
}

function Actions({ person }: { person: Person }) {
  const { showDialog, canWrite, isOwner } = usePage();
  const selection = new Map([[person.id, person.name]]);
  const isEditable = canWrite && !person.deletedOn;
  return (
    <div class="row">
      {isEditable && (
        <>
          <Button icon="book" onClick={() => showDialog(<MoveDialog selection={selection} />)}>
            Move…
          </Button>
          <Button icon="group" onClick={() => showDialog(<GroupDialog selection={selection} />)}>
            Group…
          </Button>
        </>
      )}
      {!person.deletedOn && (
        <Button icon="download" onClick={() => showDialog(<ExportDialog who={[person.id]} />)}>
          Export…
        </Button>
      )}
      {isEditable && (
        <Button icon="trash" onClick={() => showDialog(<DeleteDialog selection={selection} />)}>
          Delete…
        </Button>
      )}
      {isOwner && person.deletedOn && (
        <Button icon="warning" onClick={() => showDialog(<ForgetDialog contact={person} />)}>
          Forget for good…
        </Button>
      )}
    </div>
  );
}

export function PersonView({ who }: { who: string }) {
  const loaded = useCall('person', { who });
  if (loaded.failure?.told.code === 'not-found') {
    return (
      <Empty icon="search" title="There is no such contact" isAlone>
        <p class="soft">The address may be mistyped, or the contact was forgotten.</p>
        <BackToList />
      </Empty>
    );
  }
  return (
    <article class="view">
      <BackToList />
      <Awaited loaded={loaded}>
        {(person) => (
          <>
            <Heading person={person} />
            <Standing person={person} />
            <Card person={person} />
            <Section title="Timeline">
              <Timeline person={person} />
            </Section>
            <MergedContacts person={person} />
            <Actions person={person} />
          </>
        )}
      </Awaited>
    </article>
  );
}
