"""The parts that the engineer has declared separate from whatever they only touch."""

from collections.abc import Sequence

from quakecalc.errors import Fault
from quakecalc.structure.geometry.contacts.records import Contact, Contacts, UnjoinedContact
from quakecalc.structure.geometry.drawing.draft import Draft
from quakecalc.structure.geometry.drawing.grid import names_matching


def without_separate_parts(draft: Draft, contacts: Contacts, patterns: Sequence[str], names: list[str]) -> Contacts:
    """Return the contacts that are to be joined, and list the others in `draft.unjoined`.

    Args:
        draft: gets a fault for each pattern that names nothing.
        contacts: those of the solids.
        patterns: the entries of `structure.separate`.
        names: of all members and wall panels.
    """
    separate: set[str] = set()
    for number, pattern in enumerate(patterns):
        found = [pattern] if pattern in names else names_matching(pattern, names, len(draft.levels) - 1)
        if not found:
            hint = (
                f"Members and walls are named like {names[0]} and {names[-1]}; "
                "* matches any text, and 4..6 matches storeys 4 to 6."
            )
            draft.faults.append(
                Fault(f"'{pattern}' matches no member or wall.", hint, ("structure", "separate", number))
            )
        separate.update(found)

    def is_kept(contact: Contact) -> bool:
        return separate.isdisjoint((contact.first, contact.second))

    for contact in (*contacts.of_members, *contacts.between_walls):
        if not is_kept(contact):
            draft.unjoined.append(UnjoinedContact(contact.first, contact.second, "declared"))
    return Contacts(
        between_members=list(filter(is_kept, contacts.between_members)),
        members_on_walls=list(filter(is_kept, contacts.members_on_walls)),
        between_walls=list(filter(is_kept, contacts.between_walls)),
        with_slabs=[contact for contact in contacts.with_slabs if contact.part not in separate],
        near_misses=[miss for miss in contacts.near_misses if separate.isdisjoint((miss.member, miss.other))],
    )
