"""What the site shows to other programs: addresses, form fields, CSV columns, the API's schema and the feeds' UIDs."""

import csv
import re
from collections import defaultdict
from html.parser import HTMLParser
from urllib.parse import urljoin, urlsplit
from uuid import UUID

from django.conf import settings
from django.test import Client
from django.urls import URLResolver, get_resolver, resolve, reverse

from rosters.models import Feed
from tests.markup import FullWard
from tests.releases.replies import events_in
from wards.rules.kinds import EDITOR_KINDS


def unnamed(route):
    """The name of a parameter is no part of an address."""
    return "/" + re.sub(r"<(\w+):\w+>", r"<\1>", route)


def routes(patterns, prefix=""):
    for each in patterns:
        route = prefix + str(each.pattern)
        yield from routes(each.url_patterns, route) if isinstance(each, URLResolver) else [(each.name, unnamed(route))]


class Fields(HTMLParser):
    """The fields of a page, each with the route that gets it: its form's, or outside a form the page's own."""

    def __init__(self, page):
        super().__init__()
        self.url, self.action, self.found = page.url, "", set()
        self.feed(page.html)

    def handle_starttag(self, tag, attrs):
        attributes = dict(attrs)
        if tag == "form":
            self.action = attributes.get("action") or attributes.get("hx-post", "")
        elif tag in ("input", "select", "textarea", "button") and (name := attributes.get("name")):
            path = urlsplit(urljoin(self.url, attributes.get("formaction", self.action))).path
            self.found.add((unnamed(resolve(path).route), re.sub(r"\b\d+\b", "#", name)))  # ids and dates

    def handle_endtag(self, tag):
        if tag == "form":
            self.action = ""


def form_fields(pages):
    found = defaultdict(set)
    for page in pages:
        for route, name in Fields(page).found:
            found[route].add(name)
    return {route: sorted(names) for route, names in sorted(found.items())}


def csv_columns(full, name, language):
    text = full.visitors["head"].get(full.url(name), headers={"Accept-Language": language}).content.decode("utf-8-sig")
    return next(csv.reader(text.splitlines()))


def schema_entries(schema, location, components, *, is_sent):
    """A line for each promise of a JSON schema, so that a line is lost whenever a program could break.

    What is sent may always have each type and value that it could, and be left out if it could. What is replied always
    has the fields that it had, each with the same types.
    """
    if "$ref" in schema:
        schema = components[schema["$ref"].rpartition("/")[2]]
    choices = schema.get("anyOf", [schema])
    types = [choice.get("format") or choice.get("type", "object") for choice in choices]
    yield from (f"{location}: {each}" for each in (types if is_sent else [" or ".join(types)]))
    yield from (f"{location} = {value}" for value in schema.get("enum", ()))
    for choice in choices:
        if "items" in choice:
            yield from schema_entries(choice["items"], f"{location}[]", components, is_sent=is_sent)
    for name, field in schema.get("properties", {}).items():
        yield from schema_entries(field, f"{location}.{name}", components, is_sent=is_sent)
    if is_sent and "properties" in schema:
        yield f"{location} needs only {', '.join(schema.get('required', ()))}"


def operation_entries(operation, components):
    parameters = operation.get("parameters", ())
    yield f"needs only {', '.join(sorted(each['name'] for each in parameters if each['required']))}"
    for parameter in parameters:
        yield from schema_entries(parameter["schema"], parameter["name"], components, is_sent=True)
    for body in operation.get("requestBody", {}).get("content", {}).values():
        yield from schema_entries(body["schema"], "body", components, is_sent=True)
    for status, reply in operation["responses"].items():
        yield status
        for body in reply.get("content", {}).values():
            yield from schema_entries(body["schema"], status, components, is_sent=False)


def api_schema():
    document, found = Client().get(reverse("api:openapi-json")).json(), {}
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            found[f"{method.upper()} {path}"] = sorted(operation_entries(operation, document["components"]["schemas"]))
    return found


def feed_uids(full):
    nurse = full.ward.nurses.get(code="n02")
    feed = Feed.objects.create(nurse=nurse, account=nurse.account, token="surface", series=UUID(int=1))
    return {"a nurse's own ward": sorted(f"{uid} {event[:10]}" for uid, event in events_in(feed).items())}


def beside_the_pages(full):
    """All of the surface but the form fields."""
    named = list(routes(get_resolver().url_patterns))
    return {
        "addresses": {"site": sorted({route for _name, route in named})},
        "columns": {
            f"{route} in {language}": csv_columns(full, name, language)
            for name, route in named
            if route.endswith(".csv")
            for language, _own_name in settings.LANGUAGES
        },
        "api": api_schema(),
        "feeds": feed_uids(full),
    }


def surface():
    """Sets up a ward in the database, and reads its pages and files."""
    full = FullWard("en")
    editors = [("admin", full.url("add-rule", kind=kind)) for kind in EDITOR_KINDS]
    return {"fields": form_fields(full.pages("en", more=editors))} | beside_the_pages(full)
