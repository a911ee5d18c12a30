"""Small libraries of made-up collectors, in the two formats."""

CSV = """\
Name,SRCC Number,Type,Test Fluid,Test Flow Rate,Area,FRta,FRUL,IAM
Units,,,,kg/s,m2,,W/m2-C,
[0],srcc_num,srcc_type,srcc_test_fluid,srcc_test_flow,srcc_area,srcc_FRta,srcc_FRUL,srcc_iam
Plain Plate 20,9000001A ,Glazed Flat-Plate,0,0.04,2.0,0.7,3.9,0.15
"Röhre, Typ 30",9000002A ,Tubular,1,0.06,4.0,0.42,0.9,-1.3
Untested Tube,9000003Ai ,Tubular,0,0,3.1,0.3,2,-1.8
Flowless Plate,9000004A ,Glazed Flat-Plate,0,0,2.5,0.68,4.1,0.1
Giant Plate,9000005A ,Glazed Flat-Plate,0,0.016,12.0,0.73,3.4,0
"""

IDF = """\
! Made-up ratings
Version,23.2;

  SolarCollectorPerformance:FlatPlate,
    Plain Plate 20,          !- Name
    2.0,                     !- Gross Area {m2}
    Water,                   !- Test Fluid
    0.00004,                 !- Test Flow Rate {m3/s}
    Inlet,                   !- Test Correlation Type
    0.7,                     !- Coefficient 1
    -3.9,                    !- Coefficient 2
    -0.01,                   !- Coefficient 3
    -0.15,                   !- IAM 2
    -0.02;                   !- IAM 3

! Optical Type: Tubular

  SolarCollectorPerformance:FlatPlate,Röhre 30,4.0,Water,6e-5,Average,0.42,-0.9,-0.004,1.1,-0.8;

! Optical Type: Unglazed Flat-Plate
  SolarCollectorPerformance:FlatPlate,
    Pool Mat, 4.4, Water, 0.0003, Inlet, 0.82, -15.5, ;
"""
