"""The first tree of a NEXUS file, with the names that its other commands and blocks give the leaves."""

import re
from typing import Any

from commonnexus import Nexus
from commonnexus.blocks import Block
from commonnexus.command import Command
from commonnexus.tokenizer import Token, TokenType, iter_words_and_punctuation

from dctaxi.engine.errors import DctaxiError, brief
from dctaxi.saved.readers.graphs.attributes import Graph
from dctaxi.saved.readers.graphs.newick_trees import read_newick
from dctaxi.saved.readers.reading import Reading

# Programs write names such as A/Perth/16 without the quotes that the standard wants. Only these end one.
_SEPARATORS = {"TAXLABELS": ";", "TRANSLATE": ",;", "MATRIX": ",;(){}"}
_COMMENT = r"\[[^]]*\]"


def read_nexus(text: str, reading: Reading) -> Graph:
    try:
        written = Nexus(text.lstrip())
        commands = [*map(_with_whole_names, written), Command.from_name_and_payload("END")]
        if written and written[-1].is_endblock:  # A run that is still going has not written it yet.
            commands.pop()
        # As plain blocks, since the library's own refuse taxa that are called 1, 2, 3.
        blocks = list(Nexus(commands, {"TAXA": Block, "TREES": Block}).iter_blocks())
        trees = [(b, c) for b in blocks if b.name == "TREES" for c in b if c.name in ("TREE", "UTREE")]
        if not trees:
            raise DctaxiError("this NEXUS file has no TREES block with a whole tree")
        block, tree = trees[0]
        body = re.sub(rf"\A(?:{_COMMENT}|'[^']*'|[^=['])*+=", "", str(tree))
        words = _words(block, "TRANSLATE")
        names = dict(zip(words[::2], words[1::2], strict=True))
        if set(re.findall(r"[(,]\s*([0-9]+)\s*(?=[:,)])", re.sub(_COMMENT, "", body))) - names.keys():
            taxa = _taxa(block, blocks)
            names = {str(n): name for n, name in enumerate(taxa, 1) if str(n) not in taxa} | names
    except (DctaxiError, MemoryError):
        raise
    except Exception:  # The library asserts, or runs off the end of a command.
        raise DctaxiError(
            "broken NEXUS: its blocks or taxa cannot be read; put 'quotes' around names that hold spaces "
            "or apostrophes, or export the tree as Newick"
        ) from None
    reading.note_first(len(trees), "trees")
    unrooted = "[&U]" in body.partition("(")[0].upper() or tree.name == "UTREE"
    return read_newick(f"[&U]{body}" if unrooted else body, reading, names)


def _with_whole_names(command: Any) -> Any:
    if (separators := _SEPARATORS.get(command.name)) is None:
        return command
    return Command(
        Token(token.text, TokenType.WORD) if token.is_punctuation and token.text not in separators else token
        for token in command
    )


def _words(block: Any, name: str) -> list[str]:
    tokens = (token for command in block if command.name == name for token in command.iter_payload_tokens())
    return [str(word) for word in iter_words_and_punctuation(tokens) if isinstance(word, str)]


def _taxa(trees: Any, blocks: list[Any]) -> dict[str, None]:
    """In order: those of the linked block, or else of the last block of taxa or of data before the trees."""
    place = next(place for place, block in enumerate(blocks) if block is trees)
    nearest = [*reversed(blocks[:place]), *blocks[place:]]
    labelled = [block for block in nearest if _words(block, "TAXLABELS")]
    if len(labelled) > 1 and "TAXA" in trees.links:
        if "TAXA" not in trees.linked_blocks:
            raise DctaxiError(f"the trees' taxa, {brief(trees.links['TAXA'])}, are not in the file")
        labelled = [trees.linked_blocks["TAXA"]]
    if labelled:
        return dict.fromkeys(_words(labelled[0], "TAXLABELS"))
    matrices = (block.get_matrix() for block in nearest if block.name in ("DATA", "CHARACTERS", "DISTANCES"))
    return dict.fromkeys(map(str, next(matrices, ())))
