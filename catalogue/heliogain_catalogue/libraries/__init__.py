"""Readers for the libraries of SRCC ratings that come with SAM and with EnergyPlus."""

from heliogain.collectors import LibraryFormat, hookimpl
from heliogain_catalogue.libraries import energyplus_idf, sam_csv


@hookimpl
def heliogain_library_formats() -> list[LibraryFormat]:
    return [
        LibraryFormat(
            name="sam-csv",
            description="SAM's SRCC Collectors.csv, with the columns Name, Area, FRta and FRUL",
            recognises=sam_csv.recognises,
            read=sam_csv.read,
        ),
        LibraryFormat(
            name="energyplus-idf",
            description="an EnergyPlus IDF with SolarCollectorPerformance:FlatPlate objects",
            recognises=energyplus_idf.recognises,
            read=energyplus_idf.read,
        ),
    ]
