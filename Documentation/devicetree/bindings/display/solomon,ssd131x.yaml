# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/solomon,ssd131x.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Solomon SSD1315, SSD1317 and SPD0301 OLED Controllers

maintainers:
  - ssd131x <maintainers@users.noreply.ssd131x.example>

description:
  Controllers for monochrome passive-matrix OLED glass, on I2C, 4-wire SPI or
  3-wire SPI. Each has 128 columns; the SSD1317 has 96 rows and the others 64.
  They cannot be read on these buses, and glass of one size is bonded in
  several ways, so the node describes the glass as well as the chip.

properties:
  compatible:
    enum:
      - solomon,spd0301
      - solomon,ssd1315
      - solomon,ssd1317

  reg:
    maxItems: 1

  reset-gpios:
    description: The RES# pin, which is active low.
    maxItems: 1

  dc-gpios:
    description:
      The D/C# pin of a 4-wire SPI bus, high for data. Without it the bus is
      3-wire SPI, with 9-bit words.
    maxItems: 1

  spi-cpha: true
  spi-cpol: true

  vdd-supply:
    description: The supply of the logic.

  vbat-supply:
    description: The input of the charge pump.

  vcc-supply:
    description: The panel voltage, when it is made outside the chip.

  rotation:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      How far the glass is mounted counter-clockwise, in degrees. At 90 the top
      edge of the picture lies along the right edge of the glass.
    enum: [0, 90, 180, 270]
    default: 0

  default-brightness:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: The contrast at start. 0 is the dimmest setting, not off.
    minimum: 0
    maximum: 255
    default: 127

  width-mm:
    description: The width of the glass, before rotation.
    minimum: 1
    maximum: 65535

  height-mm:
    description: The height of the glass, before rotation.
    minimum: 1
    maximum: 65535

  solomon,width:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: The width of the glass in pixels, before rotation.
    minimum: 1
    maximum: 128
    default: 128

  solomon,height:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The height of the glass in pixels, before rotation. It need not be a
      multiple of 8. The default is all the rows of the chip.
    minimum: 1
    maximum: 96

  solomon,multiplex-ratio:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The number of rows scanned, which must be at least 8 times the page offset
      plus the height. The default is the least that is allowed.
    minimum: 16
    maximum: 96

  solomon,col-offset:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The RAM column of the left edge of the glass, under the segment order that
      this node selects. With the width it must not exceed 128.
    minimum: 0
    maximum: 127
    default: 0

  solomon,page-offset:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: The pages, of 8 rows each, that are scanned above the top row.
    minimum: 0
    maximum: 11
    default: 0

  solomon,com-offset:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: The display offset (command D3h), which picks the COM pins.
    minimum: 0
    maximum: 95
    default: 0

  solomon,segment-no-remap:
    type: boolean
    description: Column 0 is on SEG0 (command A0h), not on SEG127 (A1h).

  solomon,com-invdir:
    type: boolean
    description: The rows are scanned towards COM0 (command C8h), not from it.

  solomon,com-seq:
    type: boolean
    description:
      The COM pins are bonded in sequence, not alternately. On the SSD1317 it
      describes the SEG pins.

  solomon,com-lrremap:
    type: boolean
    description:
      The left and right banks of COM pins are swapped. On the SSD1317 it
      describes the SEG pins.

  solomon,charge-pump-microvolt:
    description:
      The panel voltage that the charge pump makes, or 0 if VCC comes from
      outside. The default is 7500000, or 0 if there is a vcc-supply.
    enum: [0, 7500000, 8500000, 9000000]

  solomon,internal-iref-microamp:
    description:
      The module has no resistor on the IREF pin, and needs this reference
      current from the chip.
    enum: [19, 30]

  solomon,internal-iref:
    type: boolean
    description:
      The module has no resistor on the IREF pin, and needs the chip's fixed
      reference current.

  solomon,prechargep1:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: The length of phase 1, as the low nibble of command D9h.
    minimum: 1
    maximum: 15
    default: 2

  solomon,prechargep2:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: The length of phase 2, as the high nibble of command D9h.
    minimum: 1
    maximum: 15
    default: 2

  solomon,dclk-div:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: The ratio, not its code, by which the oscillator is divided.
    minimum: 1
    maximum: 256
    default: 1

  solomon,dclk-frq:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The oscillator setting; higher is faster. The default is 0 on the SSD1317
      and 8 on the others.
    minimum: 0
    maximum: 15

  solomon,vcomh:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The level of deselected COM pins, as the argument of command DBh. The
      default is the chip's reset value, which is 0x20 on the SSD1315.
    minimum: 0
    maximum: 0x3c

required:
  - compatible
  - reg

dependencies:
  # Data is sampled on the rising edge, which is mode 0 or mode 3.
  spi-cpha: [spi-cpol]
  spi-cpol: [spi-cpha]

allOf:
  - $ref: /schemas/spi/spi-peripheral-props.yaml#

  # These two are the I2C addresses. On I2C the D/C# pin is the address strap.
  - if:
      properties:
        reg:
          contains:
            items:
              - enum: [0x3c, 0x3d]
    then:
      properties:
        dc-gpios: false

  - if:
      required:
        - vcc-supply
    then:
      properties:
        vbat-supply: false
        solomon,charge-pump-microvolt:
          const: 0

  - if:
      required:
        - vbat-supply
    then:
      properties:
        solomon,charge-pump-microvolt:
          enum: [7500000, 8500000, 9000000]

  # Glass of the full width or height leaves no room for an offset.
  - if:
      properties:
        solomon,width:
          const: 128
    then:
      properties:
        solomon,col-offset:
          const: 0

  - if:
      properties:
        compatible:
          contains:
            const: solomon,ssd1317
        solomon,height:
          const: 96
    then:
      properties:
        solomon,multiplex-ratio:
          const: 96
        solomon,page-offset:
          const: 0

  - if:
      properties:
        compatible:
          contains:
            enum:
              - solomon,spd0301
              - solomon,ssd1315
        solomon,height:
          const: 64
    then:
      properties:
        solomon,multiplex-ratio:
          const: 64
        solomon,page-offset:
          const: 0

  - if:
      properties:
        compatible:
          contains:
            const: solomon,ssd1317
    then:
      properties:
        solomon,dclk-div:
          enum: [1, 2, 4, 8, 16, 32, 64, 128, 256]
        solomon,vcomh:
          enum: [0x00, 0x08, 0x10, 0x18, 0x20, 0x28, 0x30, 0x38]
    else:
      properties:
        solomon,height:
          maximum: 64
        solomon,multiplex-ratio:
          maximum: 64
        solomon,page-offset:
          maximum: 7
        solomon,com-offset:
          maximum: 63
        solomon,dclk-div:
          maximum: 16
        solomon,internal-iref: false

  - if:
      properties:
        compatible:
          contains:
            const: solomon,ssd1315
    then:
      properties:
        solomon,vcomh:
          enum: [0x00, 0x10, 0x20, 0x30]
    else:
      properties:
        vbat-supply: false
        solomon,charge-pump-microvolt: false
        solomon,internal-iref-microamp: false

  - if:
      properties:
        compatible:
          contains:
            const: solomon,spd0301
    then:
      properties:
        solomon,vcomh:
          enum: [0x00, 0x04, 0x08, 0x0c, 0x10, 0x14, 0x18, 0x1c,
                 0x20, 0x24, 0x28, 0x2c, 0x30, 0x34, 0x38, 0x3c]

unevaluatedProperties: false

examples:
  - |
    i2c {
        #address-cells = <1>;
        #size-cells = <0>;

        display@3c {
            compatible = "solomon,ssd1315";
            reg = <0x3c>;
            solomon,com-invdir;
        };
    };

  - |
    #include <dt-bindings/gpio/gpio.h>

    i2c {
        #address-cells = <1>;
        #size-cells = <0>;

        display@3c {
            compatible = "solomon,ssd1315";
            reg = <0x3c>;
            reset-gpios = <&gpio 4 GPIO_ACTIVE_LOW>;
            vdd-supply = <&vdd_1v8>;
            vbat-supply = <&vbat>;
            default-brightness = <79>;
            width-mm = <11>;
            height-mm = <6>;
            solomon,width = <64>;
            solomon,height = <32>;
            solomon,col-offset = <32>;
            solomon,segment-no-remap;
            solomon,com-invdir;
            solomon,prechargep1 = <1>;
            solomon,prechargep2 = <15>;
        };
    };

  - |
    #include <dt-bindings/gpio/gpio.h>

    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        display@0 {
            compatible = "solomon,ssd1317";
            reg = <0>;
            spi-max-frequency = <8000000>;
            dc-gpios = <&gpio 24 GPIO_ACTIVE_HIGH>;
            reset-gpios = <&gpio 25 GPIO_ACTIVE_LOW>;
            vcc-supply = <&vcc_12v>;
            rotation = <90>;
            solomon,width = <96>;
            solomon,col-offset = <16>;
            solomon,com-invdir;
            solomon,internal-iref;
        };

        display@1 {
            compatible = "solomon,spd0301";
            reg = <1>;
            spi-max-frequency = <10000000>;
            vcc-supply = <&vcc_12v>;
            solomon,com-invdir;
            solomon,vcomh = <0x3c>;
        };
    };
