<?xml version='1.0' encoding='UTF-8'?>
<!-- nearfield-conformance certify SIMULATED DRAFT -->
<dcc:digitalCalibrationCertificate xmlns:dcc="https://ptb.de/dcc" xmlns:si="https://ptb.de/si" schemaVersion="3.2.0">
  <dcc:administrativeData>
    <dcc:dccSoftware>
      <dcc:software>
        <dcc:name>
          <dcc:content>nearfield-conformance</dcc:content>
        </dcc:name>
        <dcc:release>0.1.0</dcc:release>
      </dcc:software>
    </dcc:dccSoftware>
    <dcc:coreData>
      <dcc:countryCodeISO3166_1>ZZ</dcc:countryCodeISO3166_1>
      <dcc:usedLangCodeISO639_1>en</dcc:usedLangCodeISO639_1>
      <dcc:mandatoryLangCodeISO639_1>en</dcc:mandatoryLangCodeISO639_1>
      <dcc:uniqueIdentifier>EXAMPLE-loop-resonance</dcc:uniqueIdentifier>
      <dcc:beginPerformanceDate>2026-12-21</dcc:beginPerformanceDate>
      <dcc:endPerformanceDate>2026-12-21</dcc:endPerformanceDate>
      <dcc:performanceLocation>other</dcc:performanceLocation>
    </dcc:coreData>
    <dcc:items>
      <dcc:item>
        <dcc:name>
          <dcc:content>Tuned copper loop, radius 160 mm</dcc:content>
        </dcc:name>
        <dcc:description>
          <dcc:content>Not stated</dcc:content>
        </dcc:description>
        <dcc:manufacturer>
          <dcc:name>
            <dcc:content>Not stated</dcc:content>
          </dcc:name>
        </dcc:manufacturer>
        <dcc:identifications>
          <dcc:identification>
            <dcc:issuer>other</dcc:issuer>
            <dcc:value>Tuned copper loop, radius 160 mm</dcc:value>
          </dcc:identification>
        </dcc:identifications>
      </dcc:item>
    </dcc:items>
    <dcc:calibrationLaboratory>
      <dcc:contact>
        <dcc:name>
          <dcc:content>Example bench</dcc:content>
        </dcc:name>
        <dcc:location>
          <dcc:further>
            <dcc:content>Not stated</dcc:content>
          </dcc:further>
        </dcc:location>
      </dcc:contact>
    </dcc:calibrationLaboratory>
    <dcc:respPersons>
      <dcc:respPerson>
        <dcc:person>
          <dcc:name>
            <dcc:content>Not stated</dcc:content>
          </dcc:name>
        </dcc:person>
      </dcc:respPerson>
    </dcc:respPersons>
    <dcc:customer>
      <dcc:name>
        <dcc:content>Not stated</dcc:content>
      </dcc:name>
      <dcc:location>
        <dcc:further>
          <dcc:content>Not stated</dcc:content>
        </dcc:further>
      </dcc:location>
    </dcc:customer>
    <dcc:statements>
      <dcc:statement refType="basic_conformity">
        <dcc:name>
          <dcc:content>PASS</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>Every decided result is accepted under the stated decision rule.</dcc:content>
        </dcc:declaration>
        <dcc:conformity>pass</dcc:conformity>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>SIMULATED</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>This document rests on simulated data, not on recordings of an instrument. It certifies no real item.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>DRAFT</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>Not for issue. These fields of ISO/IEC 17025:2017, 7.8, are missing: laboratory address, place of the work, customer, condition of the item, date of the work, date of issue, ambient conditions, traceability, deviations from the method, authorised by.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>Dates</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>None was stated. The dates of performance are the computation's.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>Country</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>None was stated, which the code ZZ stands for.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>Scope</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>The results relate only to the item named here, as it was when measured, and only to the points measured. The content follows ISO/IEC 17025:2017, 7.8; this document is no evidence of accreditation. It may be reproduced only in full.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>SHA-256 of plan.toml</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>c57b8b76405c9cf1384ae7bf7c0c3e00194255b64d54e21f17c441ab4d99ccc4</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>SHA-256 of tuned-loop.s1p</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>56a87da7f924b221e7d3d477d9199780fd3b2f61fc5be346b796ee1ba43f613c</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>Software check of loop.admittance</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>Passed, 158 cases.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>Software check of loop.inductance</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>Passed, 52 cases.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content>Software check of loop.mode_admittance</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content>Passed, 183 cases.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
    </dcc:statements>
  </dcc:administrativeData>
  <dcc:measurementResults>
    <dcc:measurementResult>
      <dcc:name>
        <dcc:content>Loop resonance</dcc:content>
      </dcc:name>
      <dcc:usedMethods>
        <dcc:usedMethod>
          <dcc:name>
            <dcc:content>loop-resonance</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content>The resonance is the deepest dip, the highest peak or the zero of reactance in a sweep. It is compared with a stated frequency, or with 1/(2 pi sqrt(LC)) for the inductance of Kanda's eq. 26 and the tuning capacitor plus the loop's self-capacitance. Reference: M. Kanda, "An Electric and Magnetic Field Sensor for Simultaneous Electromagnetic Near-Field Measurements: Theory".</dcc:content>
            <dcc:content>recording = tuned-loop.s1p</dcc:content>
            <dcc:content>tolerance = 2 %</dcc:content>
            <dcc:content>tuning_capacitance = 150 pF</dcc:content>
            <dcc:content>loop_radius = 160 mm</dcc:content>
            <dcc:content>wire_radius = 2 mm</dcc:content>
            <dcc:content>feature = dip</dcc:content>
          </dcc:description>
        </dcc:usedMethod>
      </dcc:usedMethods>
      <dcc:results>
        <dcc:result>
          <dcc:name>
            <dcc:content>Resonant frequency</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:list>
              <dcc:quantity>
                <dcc:name>
                  <dcc:content>Feature</dcc:content>
                </dcc:name>
                <dcc:charsXMLList>dip</dcc:charsXMLList>
              </dcc:quantity>
              <dcc:quantity refType="basic_measuredValue">
                <dcc:name>
                  <dcc:content>Measured</dcc:content>
                </dcc:name>
                <si:realListXMLList>
                  <si:valueXMLList>13660000</si:valueXMLList>
                  <si:unitXMLList>\hertz</si:unitXMLList>
                  <si:expandedUncXMLList>
                    <si:uncertaintyXMLList>1165.42385014</si:uncertaintyXMLList>
                    <si:coverageFactorXMLList>2.0000</si:coverageFactorXMLList>
                    <si:coverageProbabilityXMLList>0.954500</si:coverageProbabilityXMLList>
                  </si:expandedUncXMLList>
                </si:realListXMLList>
              </dcc:quantity>
              <dcc:quantity refType="basic_nominalValue">
                <dcc:name>
                  <dcc:content>Nominal</dcc:content>
                </dcc:name>
                <si:realListXMLList>
                  <si:valueXMLList>13664731.2903</si:valueXMLList>
                  <si:unitXMLList>\hertz</si:unitXMLList>
                </si:realListXMLList>
              </dcc:quantity>
              <dcc:quantity refType="basic_measurementError">
                <dcc:name>
                  <dcc:content>Deviation</dcc:content>
                </dcc:name>
                <si:realListXMLList>
                  <si:valueXMLList>-0.0346241003238</si:valueXMLList>
                  <si:unitXMLList>\percent</si:unitXMLList>
                  <si:expandedUncXMLList>
                    <si:uncertaintyXMLList>0.551099237569</si:uncertaintyXMLList>
                    <si:coverageFactorXMLList>2.0000</si:coverageFactorXMLList>
                    <si:coverageProbabilityXMLList>0.954500</si:coverageProbabilityXMLList>
                  </si:expandedUncXMLList>
                </si:realListXMLList>
                <dcc:measurementMetaData>
                  <dcc:metaData refType="basic_conformity">
                    <dcc:name>
                      <dcc:content>PASS</dcc:content>
                    </dcc:name>
                    <dcc:conformityXMLList>pass</dcc:conformityXMLList>
                    <dcc:data>
                      <dcc:quantity refType="basic_toleranceLimitLower">
                        <dcc:name>
                          <dcc:content>Lower limit</dcc:content>
                        </dcc:name>
                        <si:realListXMLList>
                          <si:valueXMLList>-2</si:valueXMLList>
                          <si:unitXMLList>\percent</si:unitXMLList>
                        </si:realListXMLList>
                      </dcc:quantity>
                      <dcc:quantity refType="basic_toleranceLimitUpper">
                        <dcc:name>
                          <dcc:content>Upper limit</dcc:content>
                        </dcc:name>
                        <si:realListXMLList>
                          <si:valueXMLList>2</si:valueXMLList>
                          <si:unitXMLList>\percent</si:unitXMLList>
                        </si:realListXMLList>
                      </dcc:quantity>
                    </dcc:data>
                  </dcc:metaData>
                </dcc:measurementMetaData>
              </dcc:quantity>
            </dcc:list>
          </dcc:data>
        </dcc:result>
      </dcc:results>
      <dcc:measurementMetaData>
        <dcc:metaData refType="basic_conformity">
          <dcc:name>
            <dcc:content>PASS</dcc:content>
          </dcc:name>
          <dcc:declaration>
            <dcc:content>Non-binary statement with a guard band, following ILAC-G8:09/2019, 4.2.3. A result passes if it is within the tolerance by the guard band w = U, and fails if it is outside by more than w. In between, it passes or fails conditionally. A result exactly on a boundary takes the better decision.</dcc:content>
          </dcc:declaration>
          <dcc:conformity>pass</dcc:conformity>
        </dcc:metaData>
      </dcc:measurementMetaData>
    </dcc:measurementResult>
  </dcc:measurementResults>
</dcc:digitalCalibrationCertificate>
