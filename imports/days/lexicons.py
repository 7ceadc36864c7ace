"""What is known of a file's codes before the cells are parted: from the ward, or from the file alone."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache

from imports.days.times import nearest_shift
from imports.meanings import Meanings, usual_kind
from rosters.snapshots import ELSEWHERE
from solver.problem.fields import LEAVE, OFF
from spreadsheets import vocabulary
from spreadsheets.charts.clues import Known
from spreadsheets.codes import Glossary, Sense, sense_of
from spreadsheets.pieces import HALF, SHORT, Lexicon, Piece, parts_of
from spreadsheets.spelling import Index, fold
from spreadsheets.vocabulary import says
from wards.models import Post, Ward

ONE_WORD = re.compile(r"[^\W\d_½]+\d?")
FEW_WORDS = re.compile(r"[^\W\d_½]{3,}(?:[ -][^\W\d_½]{3,}){0,2}")


def is_on_call(text: str) -> bool:
    return says(text, vocabulary.ON_CALL) or text.casefold().startswith(("bereitschaft", "rufbereitschaft", "rufd"))


def posts_by_name(posts: Iterable[Post]) -> Index[Post]:
    return Index((post.name, post) for post in posts)


def finder(posts: Index[Post]) -> Known:
    """Whether a text is a post's name, and no more than that: the index would pass over a bracket or a sign."""
    return lambda text: text[-1:].isalnum() and text[:1].isalnum() and bool(posts.find(text))


def additions_of(ward: Ward) -> Known:
    """Whether a text names one of the ward's posts, or its on-call that is added to a day."""
    names = [text for shift in ward.shifts.all() if shift.added_to for text in (shift.code, shift.name)]
    names += [post.name for post in ward.posts.all()] if ward.has_posts else []
    return Index((name, name) for name in names).find


def may_be_customary(text: str, is_code: Known) -> bool:
    """Whether a text may be one code, as "A/L" is. "L/B" is two if both are codes, though LB means a day off."""
    letters = text.split("/")
    is_compact = bool(re.fullmatch(r"\w+([./]\w+)*\.?", text))
    return is_compact and not (len(letters) > 1 and all(map(is_code, letters)))


def file_lexicon(glossary: Glossary) -> Lexicon:
    """A code is what the legend explains, what stands alone in a cell, or a word such as "off"."""
    alone = {fold(text) for text in glossary.texts if ONE_WORD.fullmatch(text)}

    def is_absence(text: str) -> bool:
        return glossary.sense(text) in (Sense.OFF, Sense.LEAVE)

    @cache
    def is_code(text: str) -> bool:
        if fold(text) in alone or fold(text) in glossary.legend:
            return True
        if FEW_WORDS.fullmatch(text) and not HALF.match(text):
            return sense_of(text) in (Sense.OFF, Sense.LEAVE) or fold(text) in ("on call", "on-call")
        return text in glossary.texts and may_be_customary(text, is_code) and glossary.guessed(text) != Sense.UNKNOWN

    return Lexicon(is_code, is_absence, lambda _text: False)


def with_pieces(glossary: Glossary) -> Glossary:
    """The glossary with the codes that stand only inside other cells, so that custom can speak for them too."""
    lexicon = file_lexicon(glossary)
    codes = {piece.code for text in glossary.texts for piece in parts_of(text, lexicon).pieces}
    return replace(glossary, texts={*glossary.texts, *filter(SHORT.fullmatch, codes)})


def ward_lexicon(meanings: Meanings, glossary: Glossary, posts: Sequence[Post]) -> Lexicon:
    in_file, is_post, codes = file_lexicon(glossary), finder(posts_by_name(posts)), meanings.codes
    names = {fold(shift.name) for shift in meanings.shifts.values()} | meanings.owed
    names |= {fold(kind.name) for kind in meanings.kinds}
    names |= {code for code in meanings.remembered if ONE_WORD.fullmatch(code) or FEW_WORDS.fullmatch(code)}

    @cache
    def is_code(text: str) -> bool:
        if codes.codes.find(text) or fold(text) in names:
            return True
        is_customary = may_be_customary(text, is_code) and (codes.guessed(text) or in_file.is_code(text))
        is_explained = fold(text) in glossary.legend or ("/" not in text and in_file.is_code(text))
        return bool(is_customary or is_explained) and not is_post(text)

    def is_absence(text: str) -> bool:
        option = meanings.remembered.get(fold(text)) or meanings.proposal(text)
        if option in meanings.options:
            return meanings.options[option] not in meanings.shifts.values()
        return not {OFF, LEAVE}.isdisjoint(codes.states(text))

    return Lexicon(is_code, is_absence, is_post)


def hint(meanings: Meanings, pieces: Iterable[Piece], posts: Sequence[Post]) -> None:
    """Guesses the shift of times or a post that stand alone, and that half of an unknown code is leave."""
    shifts = [shift.parsed() for shift in meanings.shifts.values() if not shift.on_call]
    by_name = posts_by_name(posts)
    for piece in pieces:
        if piece.code.startswith(ELSEWHERE):  # this product's sign for a duty on another ward
            meanings.hints[piece.code] = None
        elif piece.is_half and meanings.kinds:
            meanings.hints[piece.code] = usual_kind(meanings.kinds, piece.code)
        elif not piece.has_code and all(piece.times) and (shift := nearest_shift(piece.times, shifts)):
            meanings.hints[piece.code] = meanings.shifts[shift.code]
        elif (found := by_name.find(piece.code)) and len(found[0].shifts) == 1:
            meanings.hints[piece.code] = meanings.shifts.get(found[0].shifts[0])
