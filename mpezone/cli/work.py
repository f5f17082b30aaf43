"""``mpezone work``: what to power down, or how long to stay, to work at a spot, in an area or up a mast."""

import argparse

from shapely import LineString, Polygon, box
from shapely.geometry.base import BaseGeometry

from mpezone.api import plan_work
from mpezone.cli.once import Once
from mpezone.cli.site_options import add_site_options, load_chosen_site
from mpezone.errors import InputError
from mpezone.site.model import Position, Site
from mpezone.standards.limit import TIERS
from mpezone.units import parse_length, parse_number, quoted
from mpezone.writers.text.answers import answer_json, answer_text
from mpezone.writers.text.work import work_blocks, work_data


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        'example: mpezone work sites/mast.yaml --at "Platform hatch". Bare lengths are in the site\'s units.'
    )
    add_site_options(parser)
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--at", action=Once, metavar="PLACE", help="a named place, or X,Y")
    where.add_argument("--area", action=Once, nargs="+", metavar="X,Y", help="its corners, or two opposite ones")
    where.add_argument("--route", action=Once, nargs="+", metavar="X,Y", help="the points of a path to walk")
    where.add_argument("--climb", action=Once, metavar="ANTENNA", help="the mast below this antenna")
    parser.add_argument("--surface", action=Once, metavar="NAME", help="what the worker stands on; alone, all of it")
    parser.add_argument("--radius", action=Once, help="how far the worker strays (default: 0.5 m; climb 1 m; area 0)")
    parser.add_argument("--height", action=Once, help="of the feet above the ground, in place of a surface")
    parser.add_argument("--top", action=Once, help="the highest that the feet get, above the ground")
    parser.add_argument("--tier", action=Once, choices=TIERS, help="controlled (default) is for trained workers only")
    parser.add_argument("--target", action=Once, metavar="PERCENT", help="stay within this much of the limit")
    parser.add_argument(
        "--keep", action="append", default=[], metavar="NAME",
        help="an operator, antenna or transmitter that must stay at full power; may repeat",
    )  # fmt: skip


def run(args: argparse.Namespace) -> int:
    if all(getattr(args, flag) is None for flag in ("at", "area", "route", "climb", "surface")):
        raise InputError("say where the work is: give --at, --area, --route, --climb or --surface")
    site = load_chosen_site(args)
    radius_m, height_m, top_m = (
        None if text is None else parse_length(text, bare_unit=site.units, name=flag)
        for flag, text in {"--radius": args.radius, "--height": args.height, "--top": args.top}.items()
    )
    plan = plan_work(
        site,
        _where(args, site),
        surface=args.surface,
        climb=args.climb,
        radius_m=radius_m,
        height_m=height_m,
        top_m=top_m,
        tier=args.tier or "controlled",
        target_percent=100 if args.target is None else parse_number(args.target.rstrip(" %"), name="--target"),
        keep=args.keep,
    )
    if args.json:
        print(answer_json(site, work_data(plan), plan.notes))
    else:
        print(answer_text(site, work_blocks(site, plan), plan.notes))
    return 0


def _where(args: argparse.Namespace, site: Site) -> str | Position | BaseGeometry | None:
    if args.at is not None:
        is_name = "," not in args.at or any(args.at.casefold() == each.name.casefold() for each in site.places)
        return args.at if is_name else _position(args.at, site, "--at")
    if args.area is None and args.route is None:
        return None
    flag, words = ("--area", args.area) if args.area else ("--route", args.route)
    pairs = [pair for word in words for pair in (word.split() if word.count(",") > 1 else [word])]
    points = [_position(pair, site, flag) for pair in pairs]
    if len(points) < 2:
        raise InputError(f"{flag} has one point: give two or more, such as {flag} 2,3 8,5")
    if args.route:
        return LineString(points)
    return box(*points[0], *points[1]) if len(points) == 2 else Polygon(points)


def _position(text: str, site: Site, flag: str) -> Position:
    if text.count(",") != 1:
        raise InputError(f"{flag} {quoted(text)} is not X,Y: write it like 12.5,-3, with a point for decimals")
    x_m, y_m = (parse_length(part, bare_unit=site.units, name=flag) for part in text.split(","))
    return x_m, y_m
