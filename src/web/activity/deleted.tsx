import type { DeletedContact } from '../../server/api/types.js';
import { wholeList } from '../core/api.js';
import { useLive } from '../core/calls.js';
import { dayText } from '../core/days.js';
import { usePage } from '../core/page.js';
import { Avatar } from '../parts/avatar.js';
import { Button } from '../parts/button.js';
import { Few } from '../parts/more.js';
import { Awaited, Empty } from '../parts/states.js';
import { ContactLink } from '../parts/values.js';
import { RestoreDialog } from '../person/restore.js';
import { ForgetDialog } from './forget.js';

function Line({ contact }: { contact: DeletedContact }) {
  const { showDialog, canWrite, isOwner } = usePage();
  const books = contact.books.filter((book) => book !== '/').join(', ');
  return (
    <li>
      <Avatar contact={contact} />
      <div class="grow">
        <ContactLink contact={contact} />
        <p class="soft small">
          Deleted on {dayText(contact.deletedOn)}
          {books && ` from ${books}`}
        </p>
      </div>
      {canWrite && (
        <div class="row">
          <Button label={`Bring back ${contact.name}`} onClick={() => showDialog(<RestoreDialog contact={contact} />)}>
            Bring back
          </Button>
          {isOwner && (
            <Button
              kind="quiet"
              label={`Forget ${contact.name}`}
              onClick={() => showDialog(<ForgetDialog contact={contact} />)}
            >
              Forget
            </Button>
          )}
        </div>
      )}
    </li>
  );
}

export function Deleted() {
  return (
    <Awaited loaded={useLive('deleted', () => wholeList('deletedContacts'))}>
      {(deleted) =>
        deleted.length === 0 ? (
          <Empty icon="trash" title="Nobody has been deleted" />
        ) : (
          <Few items={deleted} step={50}>
            {(shown) => (
              <ul class="card rows">
                {shown.map((contact) => (
                  <Line key={contact.id} contact={contact} />
                ))}
              </ul>
            )}
          </Few>
        )
      }
    </Awaited>
  );
}
