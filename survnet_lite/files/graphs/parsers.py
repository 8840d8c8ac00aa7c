"""GraphML, GML and node-link JSON, each parsed into the same plain lists.

NetworkX's readers would merge repeated nodes and edges, or add unknown nodes, without a word.
"""

import html.entities
import json
import re
from typing import Any
from xml.etree import ElementTree

from ...errors import NetworkError
from ..limits import MAX_DEPTH, MAX_ROWS, MAX_VALUES, check_depth, check_size, check_xml
from ..places import OTHER_FORMATS, located, quoted
from ..rules.cells import YES, word
from .attributes import Record

GML_TOKEN = re.compile(r'#.*|"[^"]*"|[][]|[^][\s"]+|"')
ENTITY = re.compile(r"&(#?\w{1,32};)")
# The nodes, each with an ``id``; the edges, each with a ``source`` and a ``target``; and the rest.
Graph = tuple[list[Record], list[Record], Record]


def parse_graphml(text: str) -> Graph:
    """The only graph of a GraphML document."""
    _check_counts(text, r"<{}\s")
    check_xml(text := text.lstrip())
    root = ElementTree.fromstring(text)
    graphs = root.findall(".//{*}graph")
    if not root.tag.endswith("graphml") and root.find(".//{*}graph/{*}node") is None:
        raise NetworkError(f"This is XML, but not GraphML. {OTHER_FORMATS}")
    if len(graphs) != 1 or root.find(".//{*}hyperedge") is not None:
        raise NetworkError("Expected one GraphML graph, with no groups or hyperedges: export one.")
    keys = root.findall("{*}key")
    names = {key.get("id"): key.get("attr.name") or key.get("id", "") for key in keys}
    drawings = {key.get("id") for key in keys if key.get("yfiles.type", "").endswith("graphics")}

    def records(kind: str) -> list[Record]:
        defaults = {
            names[key.get("id")]: key.findtext("{*}default")
            for key in keys
            if key.get("for", "all") in (kind, "all") and key.findtext("{*}default")
        }
        elements, found = graphs[0].findall("{*}" + kind), []
        check_size(len(elements) * len(defaults), MAX_VALUES, "values")
        for element in elements:
            data: Record = {}
            for item in element:
                if (key := item.get("key")) in drawings:
                    data = _drawn(item) | data
                elif key is not None:
                    data[names.get(key, key)] = "".join(item.itertext()) if len(item) else item.text
            own = dict(element.attrib)
            if kind == "edge" and "id" in own:  # NetworkX writes its key here
                own["key"] = own.pop("id")
            found.append(defaults | data | own)
        return found

    items = (*root.findall("{*}data"), *graphs[0].findall("{*}data"))
    own: Record = {names.get(item.get("key"), item.get("key", "")): item.text for item in items}
    own["directed"] = word(graphs[0].get("edgedefault")) == "directed"
    return records("node"), records("edge"), own


def _drawn(drawing: ElementTree.Element) -> Record:
    """The position and the label in yEd's drawing of a node or an edge."""
    found: Record = {}
    for part in drawing.iter():
        tag = part.tag.rpartition("}")[2]
        if tag == "Geometry":
            found |= {axis: part.get(axis, "") for axis in "xy"}
        elif tag in ("NodeLabel", "EdgeLabel") and (text := " ".join((part.text or "").split())):
            found.setdefault("label", text)
    return found


def parse_gml(text: str) -> Graph:
    """The only graph of a GML document. Labels name its nodes, if they can."""
    _check_counts(text, r"{}\s*+\[")
    stack: list[Record] = [{}]  # a key may repeat, so each holds a list
    key = None
    for count, match in enumerate(GML_TOKEN.finditer(text)):
        check_size(count, MAX_VALUES, "values")
        if (token := match[0]).startswith("#"):
            continue
        if key is None and token == "]" and len(stack) > 1:
            stack.pop()
        elif key is None and token[0].isalpha():
            key = token
        elif key is None or token in ("]", '"'):
            line = text.count("\n", 0, match.start()) + 1
            raise located(f"line {line}", f"{quoted(token)} is out of place in GML: fix it.")
        else:
            value: Any = {} if token == "[" else ENTITY.sub(_character, token.strip('"'))
            stack[-1].setdefault(key, []).append(value)
            key = None
            if token == "[":
                stack.append(value)
                check_depth(len(stack))
    graphs = _blocks(stack[0], "graph")
    if len(stack) > 1 or key or len(graphs) != 1:
        raise NetworkError("Expected one whole GML graph [ ... ]: is the file cut short?")
    nodes, edges = ([_gml_record(b) for b in _blocks(graphs[0], kind)] for kind in ("node", "edge"))
    own = {key: values[-1] for key, values in (stack[0] | graphs[0]).items()}
    return nodes, edges, {key: own[key] for key in own if key not in ("graph", "node", "edge")}


def _character(entity: re.Match[str]) -> str:
    """Only a whole entity counts. HTML's looser rules would find ``&not`` in ``Smith&notts``."""
    name = entity[1]
    return html.unescape(entity[0]) if name[0] == "#" else html.entities.html5.get(name, entity[0])


def _check_counts(text: str, opening: str) -> None:
    """Count nodes and edges by how they open, long before parsing could."""
    for kind in ("node", "edge"):
        count = sum(1 for _ in re.finditer(opening.format(kind), text))
        check_size(count, MAX_ROWS, f"{kind}s")


def _blocks(block: Record, name: str) -> list[Record]:
    return [value for value in block.get(name, ()) if isinstance(value, dict)]


def _gml_record(block: Record) -> Record:
    drawn = (item for part in _blocks(block, "graphics") for item in part.items())
    record = {key: values[-1] for key, values in drawn if key in ("x", "y")}
    for key, values in block.items():
        values = [_gml_record(value) if isinstance(value, dict) else value for value in values]
        record[key] = values[0] if len(values) == 1 else values
    return record


def parse_json(text: str) -> Graph:
    """Node-link JSON, with its edges under ``edges`` or ``links``."""
    check_size(text.count('"source"'), MAX_ROWS, "edges")
    check_size(text.count(",") + 2 * (text.count("[") + text.count("{")), MAX_VALUES, "values")
    try:
        data = json.loads(text, object_pairs_hook=_json_object, parse_int=str)
    except RecursionError:
        check_depth(MAX_DEPTH + 1)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise located(place, f"This is not valid JSON ({error.msg}): fix it.") from None
    lists = [key for key in ("nodes", "edges", "links") if isinstance(data, dict) and key in data]
    if len(lists) != 2 or lists[0] != "nodes":
        raise NetworkError(f"Expected 'nodes', and either 'edges' or 'links'. {OTHER_FORMATS}")
    for key in lists:
        if not isinstance(data[key], list) or not all(isinstance(i, dict) for i in data[key]):
            raise NetworkError(f"{key!r} is not a list of objects: give node-link JSON.")
    nodes, edges = (data.pop(key) for key in lists)
    _link_by_id(nodes, edges)
    seen, multigraph = set(), word(data.get("multigraph", True)) in YES
    directed = word(data.get("directed")) in YES
    for edge in edges:
        ends = str(edge.get("source")), str(edge.get("target"))
        if directed:  # parallel arcs may share an id, or be told apart by it
            mark = None if multigraph else edge.get("id", "")
        else:
            ends = min(ends), max(ends)
            mark = edge.get("id", edge.get("key")) if multigraph else ""
        if mark is not None and (ends, str(mark)) in seen:
            raise NetworkError(
                f"Duplicate edge between {' and '.join(map(quoted, sorted({*ends})))}: remove it, "
                'or give it its own id and set "multigraph" to true.'
            )
        seen.add((ends, str(mark)))
    if isinstance(data.get("graph"), dict):
        data |= data.pop("graph")
    return nodes, edges, data


def _link_by_id(nodes: list[Record], edges: list[Record]) -> None:
    """In D3's files a node may have only a name, and a link may give that or its position."""
    positions = list(map(str, range(len(nodes))))
    names = [node.get("name", at) for at, node in zip(positions, nodes, strict=True)]
    if not any("id" in node for node in nodes):
        for node, name in zip(nodes, names, strict=True):
            node["id"] = name
    ids = [node.get("id") for node in nodes]
    ends = {str(edge.get(end)) for edge in edges for end in ("source", "target")}
    if not ends.isdisjoint(map(str, ids)):
        return
    for known_as in (names, positions):
        id_of = dict(zip(map(str, known_as), ids, strict=True))
        if ends <= id_of.keys() and len(id_of) == len(nodes):
            for edge in edges:
                edge.update({end: id_of[str(edge.get(end))] for end in ("source", "target")})
            return


def _json_object(pairs: list[tuple[str, Any]]) -> Record:
    record: Record = {}
    for key, value in pairs:
        if key in record:
            raise NetworkError(f"The key {quoted(key)} occurs twice in one object: keep one.")
        record[key] = value
    return record
