from importlib import import_module

from django.apps import AppConfig


class RostersConfig(AppConfig):
    name = "rosters"

    def ready(self) -> None:
        import_module("rosters.record.writing")  # listens for a change of a ward's time zone
        import_module("rosters.record.stamps")  # listens for changes that affect a published period
        import_module("rosters.record.part_days")  # answers what leave for part of a day takes
