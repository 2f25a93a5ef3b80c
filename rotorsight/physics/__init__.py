"""Pure array functions, one topic a file. Arguments broadcast; units are in the names.

Publications are cited by these short names (full titles in docs/methods.md):

GUID    EUROCONTROL-GUID-130, edition 1.1, 2010
RADAR   Yun and Rais, Riviera Wind Farm Effect on Kingsville Naval Air Station Radar
TACAN   Rais, Impact of Riviera Wind Farm on TACAN Beacon at NAS Kingsville
THESIS  Santos, Assessment of Wind Turbines Generators Influence in Aeronautical Radars, 2013
ALG     Aarholt, Algorithms: Radar, Radio and Wind Turbines, 2015
"""
