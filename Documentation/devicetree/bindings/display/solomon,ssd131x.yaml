# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/solomon,ssd131x.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Solomon and Sino Wealth Monochrome OLED Controllers

maintainers:
  - ssd131x <maintainers@users.noreply.ssd131x.example>

description:
  Controllers for monochrome passive-matrix OLED glass, on I2C, 4-wire SPI or
  3-wire SPI. Glass of one size is bonded in several ways, and the chip cannot
  tell which, so the node describes the glass as well as the chip.
  solomon,width and solomon,col-offset count columns of the RAM, and
  solomon,height counts its rows, before rotation; the default is the whole RAM.
  On SPI, a node without dc-gpios means 3-wire SPI, with 9-bit words.

properties:
  # The suffix keeps these apart from the compatibles of solomon,ssd1307fb.yaml,
  # whose page offset has another meaning and another default.
  compatible:
    enum:
      - sinowealth,sh1106-oled
      - sinowealth,sh1107-oled
      - solomon,spd0301
      - solomon,ssd1305-oled
      - solomon,ssd1306-oled
      - solomon,ssd1309-oled
      - solomon,ssd1315
      - solomon,ssd1317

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

  solomon,multiplex-ratio:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The number of rows scanned, which must be at least 8 times the page offset
      plus the height. The SH1107 scans columns, so there it must be at least
      the column offset plus the width. The default is the least that is allowed.
    minimum: 1
    maximum: 128

  solomon,col-offset:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The RAM column of the left edge of the glass, under the segment order that
      this node selects. The glass must end within the RAM.
    minimum: 0
    maximum: 131
    default: 0

  solomon,page-offset:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The pages, of 8 rows each, that are scanned above the top row. They add to
      the multiplex ratio, which they do not in solomon,ssd1307fb.yaml.
    minimum: 0
    maximum: 15
    default: 0

  solomon,com-offset:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: The display offset (command D3h), which picks the COM pins.
    minimum: 0
    maximum: 127
    default: 0

  solomon,segment-no-remap:
    type: boolean
    description: The SEG pins are used from SEG0 up (command A0h), not down (A1h).

  solomon,com-invdir:
    type: boolean
    description: The scan runs towards COM0 (command C8h), not from it.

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
      outside. With a vcc-supply the default is 0; otherwise the pump is on. The
      voltage of the SH1107's converter is set by the module's own parts.
    enum: [0, 6400000, 7400000, 7500000, 8000000, 8500000, 9000000]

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
      The oscillator setting; higher is faster. The default is the chip's reset
      value.
    minimum: 0
    maximum: 15

  solomon,vcomh:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The level of deselected COM pins, as the argument of command DBh. The
      default is the chip's reset value.
    minimum: 0
    maximum: 0xff

  solomon,lookup-table:
    $ref: /schemas/types.yaml#/definitions/uint8-array
    description:
      The widths of the current pulse, less 1, for bank 0 and for the colors A,
      B and C (command 91h).
    minItems: 4
    maxItems: 4
    items:
      minimum: 31
      maximum: 63

  solomon,area-color-enable:
    type: boolean
    description: The glass has areas of different colors (command D8h).

  solomon,low-power:
    type: boolean
    description: The chip runs in its low power display mode (command D8h).

  solomon,boot-on:
    type: boolean
    description:
      Firmware left the panel lit. It is neither reset nor darkened, and its
      picture stays until the first drawing replaces it. Its reset line must
      stay released and its supplies on while the operating system starts.

  solomon,no-ack:
    type: boolean
    description:
      The module listens on I2C but cannot acknowledge, because the chip's
      SDAout is not wired to the bus. The controller must be able to go on
      without an acknowledgment.

required:
  - compatible
  - reg

dependencies:
  # Data is sampled on the rising edge, which is mode 0 or mode 3.
  spi-cpha: [spi-cpol]
  spi-cpol: [spi-cpha]

allOf:
  - $ref: solomon,ssd-common.yaml#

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
    else:
      properties:
        solomon,no-ack: false
      # The SSD1305 has no 3-wire SPI.
      if:
        properties:
          compatible:
            contains:
              const: solomon,ssd1305-oled
      then:
        required:
          - dc-gpios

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
          enum: [6400000, 7400000, 7500000, 8000000, 8500000, 9000000]

  # The size of the RAM.
  - if:
      properties:
        compatible:
          contains:
            enum:
              - sinowealth,sh1106-oled
              - solomon,ssd1305-oled
    then:
      properties:
        solomon,width:
          minimum: 1
          maximum: 132
    else:
      properties:
        solomon,width:
          minimum: 1
          maximum: 128
        solomon,col-offset:
          maximum: 127

  - if:
      properties:
        compatible:
          contains:
            enum:
              - sinowealth,sh1106-oled
              - solomon,spd0301
              - solomon,ssd1305-oled
              - solomon,ssd1306-oled
              - solomon,ssd1309-oled
              - solomon,ssd1315
    then:
      properties:
        solomon,height:
          minimum: 1
          maximum: 64
        solomon,multiplex-ratio:
          minimum: 16
          maximum: 64
        solomon,page-offset:
          maximum: 7
        solomon,com-offset:
          maximum: 63

  - if:
      properties:
        compatible:
          contains:
            const: solomon,ssd1317
    then:
      properties:
        solomon,height:
          minimum: 1
          maximum: 96
        solomon,multiplex-ratio:
          minimum: 16
          maximum: 96
        solomon,page-offset:
          maximum: 11
        solomon,com-offset:
          maximum: 95

  - if:
      properties:
        compatible:
          contains:
            const: sinowealth,sh1107-oled
    then:
      properties:
        solomon,height:
          minimum: 1
          maximum: 128

  # Glass of the full width or height leaves no room for an offset.
  - if:
      properties:
        compatible:
          contains:
            enum:
              - sinowealth,sh1106-oled
              - solomon,ssd1305-oled
        solomon,width:
          const: 132
    then:
      properties:
        solomon,col-offset:
          const: 0

  - if:
      properties:
        compatible:
          contains:
            enum:
              - solomon,spd0301
              - solomon,ssd1306-oled
              - solomon,ssd1309-oled
              - solomon,ssd1315
              - solomon,ssd1317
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
            const: sinowealth,sh1107-oled
        solomon,width:
          const: 128
    then:
      properties:
        solomon,col-offset:
          const: 0
        solomon,multiplex-ratio:
          const: 128

  - if:
      properties:
        compatible:
          contains:
            enum:
              - sinowealth,sh1106-oled
              - solomon,spd0301
              - solomon,ssd1305-oled
              - solomon,ssd1306-oled
              - solomon,ssd1309-oled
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
            const: sinowealth,sh1107-oled
        solomon,height:
          const: 128
    then:
      properties:
        solomon,page-offset:
          const: 0

  # What each chip can be set to.
  - if:
      properties:
        compatible:
          contains:
            enum:
              - solomon,spd0301
              - solomon,ssd1305-oled
              - solomon,ssd1309-oled
              - solomon,ssd1317
    then:
      properties:
        vbat-supply: false
        solomon,charge-pump-microvolt: false

  - if:
      properties:
        compatible:
          contains:
            enum:
              - solomon,ssd1306-oled
              - solomon,ssd1315
    then:
      properties:
        solomon,internal-iref-microamp: true
    else:
      properties:
        solomon,internal-iref-microamp: false

  - if:
      properties:
        compatible:
          contains:
            enum:
              - solomon,spd0301
              - solomon,ssd1305-oled
              - solomon,ssd1309-oled
    then:
      properties:
        solomon,vcomh:
          enum: [0x00, 0x04, 0x08, 0x0c, 0x10, 0x14, 0x18, 0x1c,
                 0x20, 0x24, 0x28, 0x2c, 0x30, 0x34, 0x38, 0x3c]

  - if:
      properties:
        compatible:
          contains:
            const: sinowealth,sh1106-oled
    then:
      properties:
        solomon,com-lrremap: false
        solomon,charge-pump-microvolt:
          enum: [0, 6400000, 7400000, 8000000, 9000000]

  - if:
      properties:
        compatible:
          contains:
            const: sinowealth,sh1107-oled
    then:
      properties:
        solomon,com-seq: false
        solomon,com-lrremap: false
        solomon,charge-pump-microvolt:
          const: 0

  - if:
      properties:
        compatible:
          contains:
            const: solomon,ssd1305-oled
    then:
      properties:
        solomon,lookup-table: true
        solomon,area-color-enable: true
        solomon,low-power: true
    else:
      properties:
        solomon,lookup-table: false
        solomon,area-color-enable: false
        solomon,low-power: false

  - if:
      properties:
        compatible:
          contains:
            const: solomon,ssd1306-oled
    then:
      properties:
        solomon,charge-pump-microvolt:
          enum: [0, 7500000, 8500000, 9000000]
        solomon,vcomh:
          enum: [0x00, 0x20, 0x30, 0x40]

  - if:
      properties:
        compatible:
          contains:
            const: solomon,ssd1315
    then:
      properties:
        solomon,charge-pump-microvolt:
          enum: [0, 7500000, 8500000, 9000000]
        solomon,vcomh:
          enum: [0x00, 0x10, 0x20, 0x30, 0x40]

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
        solomon,dclk-div:
          maximum: 16
        solomon,internal-iref: false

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

        display@2 {
            compatible = "sinowealth,sh1106-oled";
            reg = <2>;
            spi-max-frequency = <4000000>;
            dc-gpios = <&gpio 23 GPIO_ACTIVE_HIGH>;
            solomon,width = <128>;
            solomon,col-offset = <2>;
            solomon,com-invdir;
        };
    };
